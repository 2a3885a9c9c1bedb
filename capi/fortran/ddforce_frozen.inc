! Part of the module ddforce: the calls on a frozen network.

integer function freeze(self) result(status)
  class(ddf_context), intent(inout) :: self
  if (ready(self, status)) status = c_freeze(self%handle)
end function

integer function move_segments(self, p1, p2) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: p1(:, :), p2(:, :)
  if (.not. ready(self, status)) return
  call expect_vectors(self, status, 'p1', p1, self%segments)
  call expect_vectors(self, status, 'p2', p2, self%segments)
  if (status == DDF_OK) status = c_move_segments(self%handle, p1, p2)
end function

integer function move_nodes(self, positions) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: positions(:, :)
  if (.not. ready(self, status)) return
  if (self%nodes > 0) call expect_vectors(self, status, 'positions', positions, self%nodes)
  if (status == DDF_OK) status = c_move_nodes(self%handle, positions)
end function

integer function update_segments(self, p1, p2, burgers) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: p1(:, :), p2(:, :), burgers(:, :)
  status = give_segments(self, p1, p2, burgers, is_update=.true.)
end function

integer function update_network_i8(self, positions, links, burgers) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: positions(:, :), burgers(:, :)
  integer(i8), intent(in) :: links(:, :)
  status = give_network(self, positions, links, burgers, is_update=.true.)
end function

integer function update_network_i4(self, positions, links, burgers) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: positions(:, :), burgers(:, :)
  integer(i4), intent(in) :: links(:, :)
  status = self%update_network(positions, int(links, i8), burgers)
end function

integer function subset_i8(self, parts, indices, f1, f2) result(status)
  class(ddf_context), intent(inout) :: self
  integer, intent(in) :: parts
  integer(i8), intent(in) :: indices(:)
  real(dp), intent(inout) :: f1(:, :), f2(:, :)
  integer(i8) :: count
  if (.not. ready(self, status)) return
  count = size(indices, kind=i8)
  call expect_indices(self, status, 'indices', indices, self%segments)
  call expect_vectors(self, status, 'f1', f1, count)
  call expect_vectors(self, status, 'f2', f2, count)
  if (status /= DDF_OK) return
  status = c_subset_forces(self%handle, int(parts, i4), count, indices - 1, f1, f2)
end function

integer function subset_i4(self, parts, indices, f1, f2) result(status)
  class(ddf_context), intent(inout) :: self
  integer, intent(in) :: parts
  integer(i4), intent(in) :: indices(:)
  real(dp), intent(inout) :: f1(:, :), f2(:, :)
  status = self%subset_forces(parts, int(indices, i8), f1, f2)
end function

integer function subset_all(self, parts, f1, f2) result(status)
  class(ddf_context), intent(inout) :: self
  integer, intent(in) :: parts
  real(dp), intent(inout) :: f1(:, :), f2(:, :)
  integer(i8) :: i
  status = self%subset_forces(parts, [(i, i=1, self%segments)], f1, f2)
end function

integer function trial_i8(self, replaced, p1, p2, burgers, f1, f2) result(status)
  class(ddf_context), intent(inout) :: self
  integer(i8), intent(in) :: replaced(:)
  real(dp), intent(in) :: p1(:, :), p2(:, :), burgers(:, :)
  real(dp), intent(inout) :: f1(:, :), f2(:, :)
  integer(i8) :: count
  if (.not. ready(self, status)) return
  count = size(p1, 2, i8)
  call expect_indices(self, status, 'replaced', replaced, self%segments)
  call expect_vectors(self, status, 'p1', p1, count)
  call expect_vectors(self, status, 'p2', p2, count)
  call expect_vectors(self, status, 'burgers', burgers, count)
  call expect_vectors(self, status, 'f1', f1, count)
  call expect_vectors(self, status, 'f2', f2, count)
  if (status /= DDF_OK) return
  status = c_trial_forces(self%handle, size(replaced, kind=i8), replaced - 1, count, p1, p2, &
                          burgers, f1, f2)
end function

integer function trial_i4(self, replaced, p1, p2, burgers, f1, f2) result(status)
  class(ddf_context), intent(inout) :: self
  integer(i4), intent(in) :: replaced(:)
  real(dp), intent(in) :: p1(:, :), p2(:, :), burgers(:, :)
  real(dp), intent(inout) :: f1(:, :), f2(:, :)
  status = self%trial_forces(int(replaced, i8), p1, p2, burgers, f1, f2)
end function

! Trial t replaces the next sizes(1,t) of `replaced` by the next sizes(2,t) segments.
integer function batch_i8(self, sizes, replaced, p1, p2, burgers, f1, f2, statuses, core_energies) &
  result(status)
  class(ddf_context), intent(inout) :: self
  integer(i8), intent(in) :: sizes(:, :), replaced(:)
  real(dp), intent(in) :: p1(:, :), p2(:, :), burgers(:, :)
  real(dp), intent(inout) :: f1(:, :), f2(:, :)
  integer(i4), intent(inout) :: statuses(:)
  real(dp), intent(in), optional :: core_energies(:)
  real(dp), allocatable, target :: energies(:)
  type(c_ptr) :: address
  integer(i8) :: trials, count
  if (.not. ready(self, status)) return
  trials = size(sizes, 2, i8)
  call expect_shape(self, status, 'sizes', shape(sizes, i8), [2_i8, trials])
  if (status /= DDF_OK) return
  count = sum(sizes(2, :))
  call expect_shape(self, status, 'replaced', shape(replaced, i8), [sum(sizes(1, :))])
  call expect_indices(self, status, 'replaced', replaced, self%segments)
  call expect_vectors(self, status, 'p1', p1, count)
  call expect_vectors(self, status, 'p2', p2, count)
  call expect_vectors(self, status, 'burgers', burgers, count)
  call expect_vectors(self, status, 'f1', f1, count)
  call expect_vectors(self, status, 'f2', f2, count)
  call expect_shape(self, status, 'statuses', shape(statuses, i8), [trials])
  address = c_null_ptr
  if (present(core_energies)) then
    call expect_shape(self, status, 'core_energies', shape(core_energies, i8), [count])
    energies = core_energies
    if (size(energies) > 0) address = c_loc(energies)
  end if
  if (status /= DDF_OK) return
  status = c_trial_batch(self%handle, trials, sizes, replaced - 1, p1, p2, burgers, address, &
                         f1, f2, statuses)
end function

integer function batch_i4(self, sizes, replaced, p1, p2, burgers, f1, f2, statuses, core_energies) &
  result(status)
  class(ddf_context), intent(inout) :: self
  integer(i4), intent(in) :: sizes(:, :), replaced(:)
  real(dp), intent(in) :: p1(:, :), p2(:, :), burgers(:, :)
  real(dp), intent(inout) :: f1(:, :), f2(:, :)
  integer(i4), intent(inout) :: statuses(:)
  real(dp), intent(in), optional :: core_energies(:)
  status = self%trial_batch(int(sizes, i8), int(replaced, i8), p1, p2, burgers, f1, f2, statuses, &
                            core_energies)
end function

! Allocates pairs(2,n).
integer function near_pairs_i8(self, pairs) result(status)
  class(ddf_context), intent(inout) :: self
  integer(i8), allocatable, intent(inout) :: pairs(:, :)
  integer(i8) :: none(2), count
  if (ready(self, status)) status = c_near_pairs(self%handle, 0_i8, none, count)
  if (status /= DDF_OK) return
  if (allocated(pairs)) deallocate (pairs)
  allocate (pairs(2, count))
  status = c_near_pairs(self%handle, size(pairs, 2, i8), pairs, count)
  pairs = pairs + 1
end function

integer function near_pairs_i4(self, pairs) result(status)
  class(ddf_context), intent(inout) :: self
  integer(i4), allocatable, intent(inout) :: pairs(:, :)
  integer(i8), allocatable :: wide(:, :)
  status = self%near_pairs(wide)
  if (status == DDF_OK) pairs = int(wide, i4)
end function
