! The Fortran module: its strings, shapes, 1-based indices and both kinds of integer.
module checks
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use ddforce
  implicit none
  type(ddf_context) :: ddf
  integer :: failures = 0, log_lines = 0

contains

  subroutine expect(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    print '(a)', 'failed: '//what//' ['//ddf%message()//']'
    failures = failures + 1
  end subroutine

  subroutine ok(status)
    integer, intent(in) :: status
    call expect(status == DDF_OK, ddf_status_name(status))
  end subroutine

  subroutine refused(status, expected, text)
    integer, intent(in) :: status, expected
    character(*), intent(in) :: text
    call expect(status == expected, 'the status for '//text)
    call expect(index(ddf%message(), text) > 0, 'a message with '//text)
  end subroutine

  logical function agree(a, b)
    real(dp), intent(in) :: a(:, :), b(:, :)
    agree = norm2(a - b) < 1e-5_dp*norm2(b)
  end function

  subroutine count_line(level, message)
    integer, intent(in) :: level
    character(*), intent(in) :: message
    if (level >= DDF_LOG_DEBUG .and. len(message) > 0) log_lines = log_lines + 1
  end subroutine

  logical function always()
    always = .true.
  end function

end module

program test_fortran
  use, intrinsic :: iso_fortran_env, only: int32, int64
  use checks
  implicit none
  integer(int32), parameter :: links(2, 4) = reshape([1, 2, 2, 3, 3, 4, 4, 1], [2, 4])
  real(dp), parameter :: x(3, 4) = reshape([0, 0, 0, 30, 0, 0, 40, 20, 5, 0, 30, 0], [3, 4])
  real(dp), parameter :: b(3, 4) = spread([1, 0, 1], 2, 4)
  real(dp) :: f1(3, 4), f2(3, 4)

  call refused(ddf%set('mu', 1), DDF_NOT_READY, 'create')
  call ok(ddf%create())
  call ok(ddf%set_logger(count_line))
  call test_options()
  call test_forces()
  call test_stress_of_pairs()
  call test_refusals()
  call test_cancelling()
  call test_time_step()
  call expect(log_lines > 0, 'the log arrives')
  call ddf%destroy()
  call ddf%destroy()
  if (failures > 0) error stop 1

contains

  subroutine test_options()
    character(20) :: padded = 'direct'
    character(:), allocatable :: text
    real(dp), allocatable :: values(:)
    real(dp) :: number
    integer(int32) :: narrow
    integer(int64) :: wide
    call expect(scan(ddf_version(), '.') > 1, 'a version')
    call ok(ddf%set('method  ', padded))
    call ok(ddf%get('method', text))
    call expect(text == 'direct' .and. len(text) == 6, 'a string comes back trimmed')
    call ok(ddf%set('nu', 0.25_dp))
    call ok(ddf%get('nu', number))
    call expect(abs(number - 0.25_dp) < 1e-15_dp, 'a real comes back')
    call ok(ddf%set('memory_limit', 2_int64**33))
    call ok(ddf%get('memory_limit', wide))
    call expect(wide == 2_int64**33, 'a wide integer comes back')
    call refused(ddf%get('memory_limit', narrow), DDF_LIMIT_EXCEEDED, '8589934592')
    call ok(ddf%set('applied_stress', reshape([1, 4, 2, 5, 3, 6]*1.0_dp, [2, 3])))
    call ok(ddf%get('applied_stress', values))
    call expect(all(nint(values) == [1, 2, 3, 4, 5, 6]), 'a matrix goes by rows')
    call ok(ddf%unset('applied_stress'))
    call ok(ddf%list('plugins', text))
    call expect(index(text, 'isotropic') > 0, 'the plugins are listed')
    call refused(ddf%set('core_radios', 1), DDF_UNKNOWN_NAME, 'core_radius')
    call ok(ddf%set('mu', 1))
    call ok(ddf%set('core_radius', 1))
    call ok(ddf%set('tol', 1e-6_dp))
    call expect(ddf%message() == '', 'no message after a success')
  end subroutine

  subroutine test_forces()
    real(dp) :: nodal(3, 4), strided(6, 4), pair(3, 4, 1), s(6, 2), error
    call ok(ddf%set_segments(x(:, links(1, :)), x(:, links(2, :)), b))
    call ok(ddf%segment_forces(f1, f2))
    call ok(ddf%set_network(x, links, b))
    call ok(ddf%node_forces(nodal))
    call expect(agree(nodal, f1 + cshift(f2, -1, 2)), 'links start at 1')
    call ok(ddf%set_network(x, int(links, int64), b))
    call ok(ddf%node_forces(strided(1::2, :)))
    call expect(agree(strided(1::2, :), nodal), '64-bit links and a strided output')
    call ok(ddf%estimate_error(4, error))
    call expect(error < 1e-5_dp, 'a small estimated error')
    call ok(ddf%stress(spread([10.0_dp, 10.0_dp, 9.0_dp], 2, 2), s))
    call expect(agree(s(:, 1:1), s(:, 2:2)), 'a column of stress for each point')
    call ok(ddf%set_segments(x(:, 1:1), x(:, 2:2), b(:, 1:1)))
    call ok(ddf%segment_forces(nodal(:, 1:1), nodal(:, 2:2)))
    call ok(ddf%pair_forces(reshape(x(:, [1, 2, 1, 2]), [3, 4, 1]), reshape(b, [3, 2, 1]), pair))
    call expect(agree(pair(:, 1:2, 1), nodal(:, 1:2)), 'a segment paired with itself')
  end subroutine

  subroutine test_stress_of_pairs()
    ! One point is in the open, one inside a core, and one on a segment.
    real(dp), parameter :: points(3, 3) = reshape([10, 12, 9, 30, 1, 0, 10, 0, 0], [3, 3])
    real(dp) :: whole(6, 3), summed(6, 3), parts(6, 4), tensors(3, 3, 4), image(6, 4)
    real(dp) :: p1(3, 4), p2(3, 4), at(3, 4), edges(3, 3)
    integer :: i
    p1 = x(:, links(1, :))
    p2 = x(:, links(2, :))
    call ok(ddf%set_segments(p1, p2, b))
    call ok(ddf%stress(points, whole))
    do i = 1, 3
      at = spread(points(:, i), 2, 4)
      call ok(ddf%pair_stress(at, p1, p2, b, parts))
      summed(:, i) = sum(parts, 2)
    end do
    call expect(agree(summed, whole), 'the stresses of the segments add up to the whole')
    call ok(ddf%pair_stress(at, p1, p2, b, tensors))
    call expect(agree(tensors(:, :, 2), tensor(parts(:, 2))), 'the stress of a pair as a tensor')
    call ok(ddf%stress(points, tensors(:, :, :3)))
    call expect(agree(tensors(:, :, 1), tensor(whole(:, 1))), 'the stress as a tensor')
    call refused(ddf%stress(points, tensors), DDF_INVALID_ARGUMENT, 'expected stresses(3,3,3)')
    call refused(ddf%pair_stress(at, p1, points, b, parts), DDF_INVALID_ARGUMENT, 'got p2(3,3)')

    edges = reshape([500, 0, 0, 0, 500, 0, 0, 0, 500], [3, 3])
    call ok(ddf%set_box(x(:, 1), edges, [.true., .true., .true.]))
    call ok(ddf%pair_stress(at + 1500, p1, p2, b, image))
    call expect(agree(image, parts), 'a segment acts from its nearest image')
    call ok(ddf%set_box(x(:, 1), edges, [.false., .false., .false.]))
  end subroutine

  function tensor(s)
    real(dp), intent(in) :: s(6)
    real(dp) :: tensor(3, 3)
    tensor = reshape([s(1), s(6), s(5), s(6), s(2), s(4), s(5), s(4), s(3)], [3, 3])
  end function

  subroutine test_refusals()
    real(dp) :: short(3, 3)
    call ok(ddf%set_network(x, links, b))
    call refused(ddf%set_network(x, links - 1, b), DDF_INVALID_ARGUMENT, 'from 1 to 4, but got 0')
    call refused(ddf%set_network(x, links + 1, b), DDF_INVALID_ARGUMENT, 'from 1 to 4, but got 5')
    call refused(ddf%set_segments(transpose(x), x, b), DDF_INVALID_ARGUMENT, 'but got p1(4,3)')
    call refused(ddf%node_forces(short), DDF_INVALID_ARGUMENT, 'expected forces(3,4)')
    call refused(ddf%segment_forces(f1, short), DDF_INVALID_ARGUMENT, 'but got f2(3,3)')
  end subroutine

  subroutine test_cancelling()
    real(dp) :: nodal(3, 4)
    call ok(ddf%set_canceller(always))
    call refused(ddf%node_forces(nodal), DDF_CANCELLED, 'cancelled')
    call ok(ddf%set_canceller())
    call ok(ddf%node_forces(nodal))
  end subroutine

  subroutine test_time_step()
    real(dp) :: g1(3, 4), g2(3, 4)
    integer, allocatable :: pairs(:, :)
    call ok(ddf%set('max_move', 2))
    call ok(ddf%freeze())
    call ok(ddf%subset_forces(DDF_PART_ALL, g1, g2))
    call expect(agree(g1, f1) .and. agree(g2, f2), 'frozen forces')
    call ok(ddf%subset_forces(DDF_PART_ALL, [4, 1], g1(:, :2), g2(:, :2)))
    call expect(agree(g1(:, :2), f1(:, [4, 1])), 'a subset starts at 1')
    call ok(ddf%trial_forces([2], x(:, 2:2), x(:, 3:3), b(:, 2:2), g1(:, :1), g2(:, :1)))
    call expect(agree(g1(:, :1), f1(:, 2:2)), 'a segment replaced by itself')
    call ok(ddf%near_pairs(pairs))
    call expect(minval(pairs) == 1 .and. maxval(pairs) == 4, 'pairs start at 1')
    call ok(ddf%move_nodes(x + 0.1_dp))
    call expect(ddf%move_nodes(x + 5) == DDF_MOVED_TOO_FAR, 'a move too far')
    call test_batch_and_update()
    call test_groups()
    call test_gradient()
    call test_energy()
  end subroutine

  ! A screw segment of length 10 has 10 times its own core energy.
  subroutine test_energy()
    real(dp) :: elastic, core, up(3, 1)
    up(:, 1) = [0, 0, 1]
    call ok(ddf%set_segments(0*up, 10*up, up))
    call ok(ddf%set_core_energies([3d0]))
    call ok(ddf%energy(elastic, core))
    call expect(elastic > 0 .and. abs(core - 30) < 1d-9, 'the energy of a screw')
  end subroutine

  ! Beside a long screw along z, on the y axis, only du_z/dx is left: -b / (2 pi y).
  subroutine test_gradient()
    real(dp) :: g(3, 3, 1), expected(3, 3), up(3, 1)
    up(:, 1) = [0, 0, 1]
    call ok(ddf%set_segments(-1d7*up, 1d7*up, up))
    call ok(ddf%gradient(reshape([0d0, 1d3, 0d0], [3, 1]), g))
    expected = 0
    expected(3, 1) = -1/(8d3*atan(1d0))
    call expect(norm2(g(:, :, 1) - expected) < 1d-3*norm2(expected), 'the gradient of a screw')
  end subroutine

  subroutine test_batch_and_update()
    real(dp) :: ends(3, 2), g1(3, 2), g2(3, 2), h1(3, 2), h2(3, 2), whole(3, 3)
    integer :: statuses(2), sizes(2, 2)
    call ok(ddf%move_nodes(x))
    sizes = 1
    ends = x(:, 3:4)
    ends(:, 2) = ends(:, 2) + 50
    g1 = 0
    call ok(ddf%trial_batch(sizes, [2, 3], x(:, 2:3), ends, b(:, 2:3), g1, g2, statuses))
    call expect(all(statuses == [DDF_OK, DDF_MOVED_TOO_FAR]), 'a status for each trial')
    call expect(agree(g1(:, :1), f1(:, 2:2)), 'a trial of a batch')
    call ok(ddf%trial_batch(sizes, [2, 3], x(:, 2:3), ends, b(:, 2:3), h1, h2, statuses, [9d9, 0d0]))
    call expect(.not. agree(h1(:, :1), g1(:, :1)), 'a trial with a core energy of its own')
    call refused(ddf%trial_batch(sizes, [2], x(:, 2:3), ends, b(:, 2:3), g1, g2, statuses), &
                 DDF_INVALID_ARGUMENT, 'expected replaced(2)')
    call ok(ddf%update_segments(x(:, 1:2), x(:, 2:3), b(:, 1:2)))
    call ok(ddf%segment_forces(g1, g2))
    call ok(ddf%update_network(x(:, 1:3), reshape([1, 2, 2, 3], [2, 2]), b(:, 1:2)))
    call ok(ddf%node_forces(whole))
    call expect(agree(whole(:, 3:3), g2(:, 2:2)), 'an update by segments and by nodes')
  end subroutine

  subroutine test_groups()
    real(dp) :: whole(3, 4), parts(3, 4)
    real(dp), allocatable :: distances(:)
    integer, allocatable :: pairs(:, :), nodes(:)
    call ok(ddf%set_network(x, reshape([1, 2, 2, 3, 3, 4, 4, 1], [2, 4]), b))
    call ok(ddf%set_core_energies([1d0, 2d0, 3d0, 4d0]))
    call ok(ddf%node_forces(whole))
    call ok(ddf%find_pairs(1d4, pairs, distances))
    call expect(size(distances) == 10 .and. all(pairs(:, 2) == [1, 2]), 'pairs by distance')
    call ok(ddf%group_by_distance([0d0]))
    call ok(ddf%set_group(2, pairs(:, 2:2)))
    call ok(ddf%group_nodes(2, nodes))
    call expect(all(nodes == [1, 2, 3]), 'the nodes of a group')
    parts = 0
    call ok(ddf%add_group_forces(1, x, parts))
    call ok(ddf%add_group_forces(2, x, parts))
    call ok(ddf%add_group_forces(DDF_GROUP_REST, x, parts))
    call expect(agree(parts, whole), 'groups and the rest add up')
    call refused(ddf%add_group_forces(0, x, parts), DDF_INVALID_ARGUMENT, 'group from 1 to 64')
  end subroutine

end program
