! Part of the module ddforce: the network and its forces.

! edges(:,k) is the k-th edge vector.
integer function set_box(self, origin, edges, periodic) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: origin(3), edges(3, 3)
  logical, intent(in) :: periodic(3)
  if (ready(self, status)) then
    status = c_set_box(self%handle, origin, edges, merge(1_i4, 0_i4, periodic))
  end if
end function

integer function set_segments(self, p1, p2, burgers) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: p1(:, :), p2(:, :), burgers(:, :)
  integer(i8) :: count
  if (.not. ready(self, status)) return
  count = size(p1, 2, i8)
  call expect_vectors(self, status, 'p1', p1, count)
  call expect_vectors(self, status, 'p2', p2, count)
  call expect_vectors(self, status, 'burgers', burgers, count)
  if (status == DDF_OK) status = c_set_segments(self%handle, count, p1, p2, burgers)
  if (status /= DDF_OK) return
  self%nodes = 0
  self%segments = count
end function

! Segment i runs from node links(1,i) to node links(2,i).
integer function set_network_i8(self, positions, links, burgers) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: positions(:, :), burgers(:, :)
  integer(i8), intent(in) :: links(:, :)
  integer(i8) :: nodes, segments
  if (.not. ready(self, status)) return
  nodes = size(positions, 2, i8)
  segments = size(links, 2, i8)
  call expect_vectors(self, status, 'positions', positions, nodes)
  call expect_shape(self, status, 'links', shape(links, i8), [2_i8, segments])
  call expect_vectors(self, status, 'burgers', burgers, segments)
  call expect_indices(self, status, 'links', [links], nodes)
  if (status /= DDF_OK) return
  status = c_set_network(self%handle, nodes, positions, segments, links - 1, burgers)
  if (status /= DDF_OK) return
  self%nodes = nodes
  self%segments = segments
end function

integer function set_network_i4(self, positions, links, burgers) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: positions(:, :), burgers(:, :)
  integer(i4), intent(in) :: links(:, :)
  status = self%set_network(positions, int(links, i8), burgers)
end function

integer function segment_forces(self, f1, f2) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(inout) :: f1(:, :), f2(:, :)
  if (.not. ready(self, status)) return
  call expect_vectors(self, status, 'f1', f1, self%segments)
  call expect_vectors(self, status, 'f2', f2, self%segments)
  if (status == DDF_OK) status = c_segment_forces(self%handle, f1, f2)
end function

integer function node_forces(self, forces) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(inout) :: forces(:, :)
  if (.not. ready(self, status)) return
  if (self%nodes > 0) call expect_vectors(self, status, 'forces', forces, self%nodes)
  if (status == DDF_OK) status = c_node_forces(self%handle, forces)
end function

! Any field of the kernel, as values(components, n).
integer function field_at(self, name, points, values) result(status)
  class(ddf_context), intent(inout) :: self
  character(*), intent(in) :: name
  real(dp), intent(in) :: points(:, :)
  real(dp), intent(inout) :: values(:, :)
  integer(i8) :: count
  if (.not. ready(self, status)) return
  count = size(values, 2, i8)
  call expect_vectors(self, status, 'points', points, count)
  if (status /= DDF_OK) return
  status = c_field_at(self%handle, to_c(name), size(values, 1, i8), count, points, values)
end function

integer function estimate_error(self, samples, error) result(status)
  class(ddf_context), intent(inout) :: self
  integer, intent(in) :: samples
  real(dp), intent(inout) :: error
  if (ready(self, status)) status = c_estimate_error(self%handle, int(samples, i8), error)
end function

! ---- Within a time step ----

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

! points(3,4,n), burgers(3,2,n), forces(3,4,n)
integer function pair_forces(self, points, burgers, forces) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: points(:, :, :), burgers(:, :, :)
  real(dp), intent(inout) :: forces(:, :, :)
  integer(i8) :: count
  if (.not. ready(self, status)) return
  count = size(points, 3, i8)
  call expect_shape(self, status, 'points', shape(points, i8), [3_i8, 4_i8, count])
  call expect_shape(self, status, 'burgers', shape(burgers, i8), [3_i8, 2_i8, count])
  call expect_shape(self, status, 'forces', shape(forces, i8), [3_i8, 4_i8, count])
  if (status == DDF_OK) status = c_pair_forces(self%handle, count, points, burgers, forces)
end function
