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
  status = give_segments(self, p1, p2, burgers, is_update=.false.)
end function

integer function give_segments(self, p1, p2, burgers, is_update) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: p1(:, :), p2(:, :), burgers(:, :)
  logical, intent(in) :: is_update
  integer(i8) :: count
  if (.not. ready(self, status)) return
  count = size(p1, 2, i8)
  call expect_vectors(self, status, 'p1', p1, count)
  call expect_vectors(self, status, 'p2', p2, count)
  call expect_vectors(self, status, 'burgers', burgers, count)
  if (status /= DDF_OK) return
  if (is_update) then
    status = c_update_segments(self%handle, count, p1, p2, burgers)
  else
    status = c_set_segments(self%handle, count, p1, p2, burgers)
  end if
  if (status /= DDF_OK) return
  self%nodes = 0
  self%segments = count
end function

! Segment i runs from node links(1,i) to node links(2,i).
integer function set_network_i8(self, positions, links, burgers) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: positions(:, :), burgers(:, :)
  integer(i8), intent(in) :: links(:, :)
  status = give_network(self, positions, links, burgers, is_update=.false.)
end function

integer function give_network(self, positions, links, burgers, is_update) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: positions(:, :), burgers(:, :)
  integer(i8), intent(in) :: links(:, :)
  logical, intent(in) :: is_update
  integer(i8) :: nodes, segments
  if (.not. ready(self, status)) return
  nodes = size(positions, 2, i8)
  segments = size(links, 2, i8)
  call expect_vectors(self, status, 'positions', positions, nodes)
  call expect_shape(self, status, 'links', shape(links, i8), [2_i8, segments])
  call expect_vectors(self, status, 'burgers', burgers, segments)
  call expect_indices(self, status, 'links', [links], nodes)
  if (status /= DDF_OK) return
  if (is_update) then
    status = c_update_network(self%handle, nodes, positions, segments, links - 1, burgers)
  else
    status = c_set_network(self%handle, nodes, positions, segments, links - 1, burgers)
  end if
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

! They last until the network is set or updated again.
integer function set_core_energies(self, energies) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: energies(:)
  if (.not. ready(self, status)) return
  call expect_shape(self, status, 'energies', shape(energies, i8), [self%segments])
  if (status == DDF_OK) status = c_set_core_energies(self%handle, energies)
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

! gradients(i,j,n) is du_i/dx_j at point n.
integer function gradient(self, points, gradients) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: points(:, :)
  real(dp), intent(inout) :: gradients(:, :, :)
  integer(i8) :: count, n
  if (.not. ready(self, status)) return
  count = size(points, 2, i8)
  call expect_vectors(self, status, 'points', points, count)
  call expect_shape(self, status, 'gradients', shape(gradients, i8), [3_i8, 3_i8, count])
  if (status == DDF_OK) status = c_gradient(self%handle, count, points, gradients)
  if (status /= DDF_OK) return
  do n = 1, count
    gradients(:, :, n) = transpose(gradients(:, :, n))  ! C has them by rows
  end do
end function

integer function energy(self, elastic, core) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(inout) :: elastic, core
  if (ready(self, status)) status = c_energy(self%handle, elastic, core)
end function

integer function estimate_error(self, samples, error) result(status)
  class(ddf_context), intent(inout) :: self
  integer, intent(in) :: samples
  real(dp), intent(inout) :: error
  if (ready(self, status)) status = c_estimate_error(self%handle, int(samples, i8), error)
end function

! ---- Within a time step ----
