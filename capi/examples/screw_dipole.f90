! Two infinite screw dislocations of opposite sign, a distance d apart, attract with the force per
! length mu b**2 / (2 pi d). The box is periodic along the lines, and open across them.
program screw_dipole
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit
  use ddforce
  implicit none

  integer, parameter :: n = 20  ! nodes of each line
  real(dp), parameter :: pi = acos(-1.0_dp), mu = 50e9_dp, d = 200, height = 1000
  type(ddf_context) :: ddf
  real(dp) :: x(3, 2*n), b(3, 2*n), f(3, 2*n), edges(3, 3), found, known
  integer :: links(2, 2*n), i

  do i = 1, n
    x(:, i) = [0.0_dp, 0.0_dp, i*height/n]
    links(:, i) = [i, mod(i, n) + 1]
    b(:, i) = [0, 0, 1]
  end do
  x(:, n + 1:) = x(:, :n)
  x(1, n + 1:) = d
  links(:, n + 1:) = links(:, :n) + n
  b(:, n + 1:) = -b(:, :n)
  edges = height*reshape([1, 0, 0, 0, 1, 0, 0, 0, 1], [3, 3])

  call check(ddf%create())
  call check(ddf%set('mu', mu))
  call check(ddf%set('nu', 0.3_dp))
  call check(ddf%set('core_radius', 1))
  call check(ddf%set('tol', 1e-5_dp))
  call check(ddf%set_box([0.0_dp, 0.0_dp, 0.0_dp], edges, [.false., .false., .true.]))
  call check(ddf%set_network(x, links, b))
  call check(ddf%node_forces(f))
  call ddf%destroy()

  found = sum(f(1, :n))/height
  known = mu/(2*pi*d)
  print '(a, es12.5, a, es12.5)', 'force per length', found, ', known', known
  if (.not. abs(found/known - 1) < 1e-4_dp) error stop 1

contains

  subroutine check(status)
    integer, intent(in) :: status
    if (status == DDF_OK) return
    write (error_unit, '(a)') ddf_status_name(status)//': '//ddf%message()
    error stop 1
  end subroutine

end program
