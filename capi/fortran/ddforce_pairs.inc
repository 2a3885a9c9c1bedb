! Part of the module ddforce: pairs of segments, and groups of them. Groups are numbered from 1.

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

! Allocates pairs(2,n) and distances(n).
integer function find_pairs_i8(self, radius, pairs, distances) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: radius
  integer(i8), allocatable, intent(inout) :: pairs(:, :)
  real(dp), allocatable, intent(inout) :: distances(:)
  integer(i8), allocatable :: found(:, :)
  real(dp), allocatable :: lengths(:)
  integer(i8) :: room, count
  if (.not. ready(self, status)) return
  count = 16*self%segments  ! a guess, which usually spares a second search
  do
    room = count
    allocate (found(2, room), lengths(room))
    status = c_find_pairs(self%handle, radius, room, found, lengths, count)
    if (status /= DDF_OK) return
    if (count <= room) exit
    deallocate (found, lengths)
  end do
  pairs = found(:, :count) + 1
  distances = lengths(:count)
end function

integer function find_pairs_i4(self, radius, pairs, distances) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: radius
  integer(i4), allocatable, intent(inout) :: pairs(:, :)
  real(dp), allocatable, intent(inout) :: distances(:)
  integer(i8), allocatable :: wide(:, :)
  status = self%find_pairs(radius, wide, distances)
  if (status == DDF_OK) pairs = int(wide, i4)
end function

! The group's number in C.
integer(i8) function group_in_c(self, status, group)
  class(ddf_context), intent(inout) :: self
  integer, intent(inout) :: status
  integer, intent(in) :: group
  call expect_indices(self, status, 'group', [int(group, i8)], 64_i8)
  group_in_c = group - 1
end function

integer function set_group_i8(self, group, pairs) result(status)
  class(ddf_context), intent(inout) :: self
  integer, intent(in) :: group
  integer(i8), intent(in) :: pairs(:, :)
  integer(i8) :: number
  if (.not. ready(self, status)) return
  number = group_in_c(self, status, group)
  call expect_shape(self, status, 'pairs', shape(pairs, i8), [2_i8, size(pairs, 2, i8)])
  call expect_indices(self, status, 'pairs', [pairs], self%segments)
  if (status == DDF_OK) status = c_set_group(self%handle, number, size(pairs, 2, i8), pairs - 1)
end function

integer function set_group_i4(self, group, pairs) result(status)
  class(ddf_context), intent(inout) :: self
  integer, intent(in) :: group
  integer(i4), intent(in) :: pairs(:, :)
  status = self%set_group(group, int(pairs, i8))
end function

integer function group_by_distance(self, radii) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: radii(:)
  if (ready(self, status)) status = c_group_by_distance(self%handle, size(radii, kind=i8), radii)
end function

! Allocates the nodes.
integer function group_nodes_i8(self, group, nodes) result(status)
  class(ddf_context), intent(inout) :: self
  integer, intent(in) :: group
  integer(i8), allocatable, intent(inout) :: nodes(:)
  integer(i8), allocatable :: found(:)
  integer(i8) :: number, count
  if (.not. ready(self, status)) return
  number = group_in_c(self, status, group)
  allocate (found(self%nodes))
  if (status == DDF_OK) status = c_group_nodes(self%handle, number, self%nodes, found, count)
  if (status == DDF_OK) nodes = found(:count) + 1
end function

integer function group_nodes_i4(self, group, nodes) result(status)
  class(ddf_context), intent(inout) :: self
  integer, intent(in) :: group
  integer(i4), allocatable, intent(inout) :: nodes(:)
  integer(i8), allocatable :: wide(:)
  status = self%group_nodes(group, wide)
  if (status == DDF_OK) nodes = int(wide, i4)
end function

integer function add_group_forces(self, group, positions, forces) result(status)
  class(ddf_context), intent(inout) :: self
  integer, intent(in) :: group
  real(dp), intent(in) :: positions(:, :)
  real(dp), intent(inout) :: forces(:, :)
  integer(i8) :: number
  if (.not. ready(self, status)) return
  number = DDF_GROUP_REST
  if (group /= DDF_GROUP_REST) number = group_in_c(self, status, group)
  call expect_vectors(self, status, 'positions', positions, self%nodes)
  call expect_vectors(self, status, 'forces', forces, self%nodes)
  if (status == DDF_OK) status = c_add_group_forces(self%handle, number, positions, forces)
end function
