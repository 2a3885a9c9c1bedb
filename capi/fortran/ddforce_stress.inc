! Part of the module ddforce: the stress at points, as stresses(6,n) or as tensors(3,3,n).

integer function stress_voigt(self, points, stresses) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: points(:, :)
  real(dp), intent(inout) :: stresses(:, :)
  integer(i8) :: count
  if (.not. ready(self, status)) return
  count = size(points, 2, i8)
  call expect_vectors(self, status, 'points', points, count)
  call expect_shape(self, status, 'stresses', shape(stresses, i8), [6_i8, count])
  if (status == DDF_OK) status = c_stress(self%handle, count, points, stresses)
end function

integer function stress_tensors(self, points, stresses) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: points(:, :)
  real(dp), intent(inout) :: stresses(:, :, :)
  real(dp), allocatable :: voigt(:, :)
  if (.not. ready(self, status)) return
  call expect_tensors(self, status, stresses, size(points, 2, i8))
  if (status /= DDF_OK) return
  allocate (voigt(6, size(points, 2, i8)))
  status = self%stress(points, voigt)
  if (status == DDF_OK) call unpack_voigt(voigt, stresses)
end function

! The stress of segment i alone at point i, from the image of the segment nearest to the point. A
! host that treats a segment's neighbours by line tension subtracts this from the whole stress.
!
! The library gives the forces between two segments, so the stress is read from probes: segments so
! short that it is constant along them. A probe along the unit vector t, with Burgers vector b,
! feels (stress b) x t per length. With b along one axis and t along the next, that holds two
! components of the stress, and the three cyclic choices of axes give all six.
integer function pair_stress_voigt(self, points, p1, p2, burgers, stresses) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: points(:, :), p1(:, :), p2(:, :), burgers(:, :)
  real(dp), intent(inout) :: stresses(:, :)
  ! In core radii. The stress varies over one at the least, so the error is below its square.
  real(dp), parameter :: probe_length = 1e-4_dp
  integer, parameter :: next(3) = [2, 3, 1], last(3) = [3, 1, 2]
  real(dp), allocatable :: ends(:, :, :), vectors(:, :, :), forces(:, :, :)
  real(dp) :: core_radius, length, force(3)
  integer(i8) :: count, i, row
  integer :: axis
  if (.not. ready(self, status)) return
  count = size(points, 2, i8)
  call expect_vectors(self, status, 'points', points, count)
  call expect_vectors(self, status, 'p1', p1, count)
  call expect_vectors(self, status, 'p2', p2, count)
  call expect_vectors(self, status, 'burgers', burgers, count)
  call expect_shape(self, status, 'stresses', shape(stresses, i8), [6_i8, count])
  if (status == DDF_OK) status = self%get('core_radius', core_radius)
  if (status /= DDF_OK) return

  length = probe_length*core_radius
  allocate (ends(3, 4, 3*count), vectors(3, 2, 3*count), forces(3, 4, 3*count))
  do i = 1, count
    do axis = 1, 3
      row = 3*(i - 1) + axis
      ! The point is moved to the origin, where rounding cannot change the probe's length.
      ends(:, 1:2, row) = 0
      ends(next(axis), 1:2, row) = [-length/2, length/2]
      ends(:, 3, row) = p1(:, i) - points(:, i)
      ends(:, 4, row) = p2(:, i) - points(:, i)
      vectors(:, 1, row) = 0
      vectors(axis, 1, row) = 1
      vectors(:, 2, row) = burgers(:, i)
    end do
  end do
  status = self%pair_forces(ends, vectors, forces)
  if (status /= DDF_OK) return
  do i = 1, count
    do axis = 1, 3
      row = 3*(i - 1) + axis
      force = (forces(:, 1, row) + forces(:, 2, row))/length
      stresses(axis, i) = force(last(axis))
      stresses(3 + next(axis), i) = -force(axis)  ! the shear between axis and last(axis)
    end do
  end do
end function

integer function pair_stress_tensors(self, points, p1, p2, burgers, stresses) result(status)
  class(ddf_context), intent(inout) :: self
  real(dp), intent(in) :: points(:, :), p1(:, :), p2(:, :), burgers(:, :)
  real(dp), intent(inout) :: stresses(:, :, :)
  real(dp), allocatable :: voigt(:, :)
  if (.not. ready(self, status)) return
  call expect_tensors(self, status, stresses, size(points, 2, i8))
  if (status /= DDF_OK) return
  allocate (voigt(6, size(points, 2, i8)))
  status = self%pair_stress(points, p1, p2, burgers, voigt)
  if (status == DDF_OK) call unpack_voigt(voigt, stresses)
end function

subroutine unpack_voigt(voigt, tensors)
  real(dp), intent(in) :: voigt(:, :)
  real(dp), intent(inout) :: tensors(:, :, :)
  tensors(:, 1, :) = voigt([1, 6, 5], :)
  tensors(:, 2, :) = voigt([6, 2, 4], :)
  tensors(:, 3, :) = voigt([5, 4, 3], :)
end subroutine
