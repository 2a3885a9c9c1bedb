! Part of the module ddforce: strings, and the checks that C cannot make.

pure function to_c(text)
  character(*), intent(in) :: text
  character(len_trim(text) + 1, c_char) :: to_c
  to_c = trim(text)//c_null_char
end function

function from_c(address) result(text)
  type(c_ptr), intent(in) :: address
  character(strlen(address)) :: text
  character(kind=c_char), pointer :: characters(:)
  integer :: i
  call c_f_pointer(address, characters, [len(text)])
  do i = 1, len(text)
    text(i:i) = characters(i)
  end do
end function

! Starts a call.
logical function ready(self, status)
  class(ddf_context), intent(inout) :: self
  integer, intent(out) :: status
  ready = c_associated(self%handle)
  status = merge(DDF_OK, DDF_NOT_READY, ready)
  if (self%refusal /= '') self%refusal = ''  ! not always, as threads may make trials at once
  if (.not. ready) self%refusal = 'expected a context, but create has not been called'
end function

! These do nothing once the status is a failure.

subroutine expect_shape(self, status, name, actual, expected)
  class(ddf_context), intent(inout) :: self
  integer, intent(inout) :: status
  character(*), intent(in) :: name
  integer(i8), intent(in) :: actual(:), expected(:)
  character(70) :: wanted, given
  if (status /= DDF_OK .or. all(actual == expected)) return
  write (wanted, '(*(i0, :, ","))') expected
  write (given, '(*(i0, :, ","))') actual
  self%refusal = 'expected '//name//'('//trim(wanted)//'), but got '//name//'('//trim(given)//')'
  status = DDF_INVALID_ARGUMENT
end subroutine

subroutine expect_vectors(self, status, name, vectors, count)
  class(ddf_context), intent(inout) :: self
  integer, intent(inout) :: status
  character(*), intent(in) :: name
  real(dp), intent(in) :: vectors(:, :)
  integer(i8), intent(in) :: count
  call expect_shape(self, status, name, shape(vectors, i8), [3_i8, count])
end subroutine

subroutine expect_tensors(self, status, stresses, count)
  class(ddf_context), intent(inout) :: self
  integer, intent(inout) :: status
  real(dp), intent(in) :: stresses(:, :, :)
  integer(i8), intent(in) :: count
  call expect_shape(self, status, 'stresses', shape(stresses, i8), [3_i8, 3_i8, count])
end subroutine

subroutine expect_indices(self, status, name, indices, last)
  class(ddf_context), intent(inout) :: self
  integer, intent(inout) :: status
  character(*), intent(in) :: name
  integer(i8), intent(in) :: indices(:), last
  if (status /= DDF_OK .or. all(1 <= indices .and. indices <= last)) return
  write (self%refusal, '("expected ", a, " from 1 to ", i0, ", but got ", i0)') &
    name, last, merge(minval(indices), maxval(indices), minval(indices) < 1)
  status = DDF_INVALID_ARGUMENT
end subroutine
