! Part of the module ddforce: options, results and plugins, by name.

integer function set_i4(self, name, value) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  integer(i4), intent(in) :: value
  status = self%set(name, int(value, i8))
end function

integer function set_i8(self, name, value) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  integer(i8), intent(in) :: value
  if (ready(self, status)) status = c_set_int(self%handle, to_c(name), value)
end function

integer function set_real(self, name, value) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  real(dp), intent(in) :: value
  if (ready(self, status)) status = c_set_real(self%handle, to_c(name), value)
end function

integer function set_reals(self, name, values) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  real(dp), intent(in) :: values(:)
  if (ready(self, status)) then
    status = c_set_reals(self%handle, to_c(name), size(values, kind=i8), values)
  end if
end function

! The library lists a matrix by rows.
integer function set_matrix(self, name, matrix) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  real(dp), intent(in) :: matrix(:, :)
  status = self%set(name, [transpose(matrix)])
end function

integer function set_string(self, name, value) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name, value
  if (ready(self, status)) status = c_set_string(self%handle, to_c(name), to_c(value))
end function

integer function unset(self, name) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  if (ready(self, status)) status = c_unset(self%handle, to_c(name))
end function

integer function get_i4(self, name, value) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  integer(i4), intent(inout) :: value
  integer(i8) :: wide
  status = self%get(name, wide)
  if (status /= DDF_OK) return
  if (-huge(value) <= wide .and. wide <= huge(value)) then
    value = int(wide, i4)
  else
    write (self%refusal, '("expected a 64-bit integer to hold ", i0, ", but got 32 bits")') wide
    status = DDF_LIMIT_EXCEEDED
  end if
end function

integer function get_i8(self, name, value) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  integer(i8), intent(inout) :: value
  if (ready(self, status)) status = c_get_int(self%handle, to_c(name), value)
end function

integer function get_real(self, name, value) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  real(dp), intent(inout) :: value
  if (ready(self, status)) status = c_get_real(self%handle, to_c(name), value)
end function

integer function get_reals(self, name, values) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  real(dp), allocatable, intent(inout) :: values(:)
  real(dp) :: none(1)
  integer(i8) :: count
  if (ready(self, status)) status = c_get_reals(self%handle, to_c(name), 0_i8, none, count)
  if (status /= DDF_OK) return
  if (allocated(values)) deallocate (values)
  allocate (values(count))
  status = c_get_reals(self%handle, to_c(name), size(values, kind=i8), values, count)
end function

integer function get_string(self, name, value) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  character(:), allocatable, intent(inout) :: value
  type(c_ptr) :: address
  if (ready(self, status)) status = c_get_string(self%handle, to_c(name), address)
  if (status == DDF_OK) value = from_c(address)
end function

integer function list(self, topic, text) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: topic
  character(:), allocatable, intent(inout) :: text
  type(c_ptr) :: address
  if (ready(self, status)) status = c_list(self%handle, to_c(topic), address)
  if (status == DDF_OK) text = from_c(address)
end function

integer function load_plugin(self, path, name) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: path
  character(:), allocatable, intent(inout), optional :: name
  type(c_ptr) :: address
  if (ready(self, status)) status = c_load_plugin(self%handle, to_c(path), address)
  if (status == DDF_OK .and. present(name)) name = from_c(address)
end function
