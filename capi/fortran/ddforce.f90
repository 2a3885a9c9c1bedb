! ddforce for Fortran 2008. ddforce.h documents each call; here they differ in that
!   - they are bound to a ddf_context, and return the status:  status = ddf%set('tol', 1d-6)
!   - counts come from the arrays, whose shapes are checked: vectors are x(3,n), and stresses
!     s(6,n) or s(3,3,n);
!   - indices start at 1, and may have 32 or 64 bits;
!   - strings are Fortran's, and trailing blanks are ignored.
module ddforce
  use, intrinsic :: iso_c_binding
  implicit none
  private
  public :: ddf_version, ddf_status_name, ddf_logger, ddf_progress, ddf_canceller

  include 'ddforce_declarations.inc'

  integer, parameter :: dp = c_double, i4 = c_int32_t, i8 = c_int64_t

  abstract interface
    subroutine ddf_logger(level, message)
      integer, intent(in) :: level
      character(*), intent(in) :: message
    end subroutine
    subroutine ddf_progress(task, fraction)
      import :: dp
      character(*), intent(in) :: task
      real(dp), intent(in) :: fraction
    end subroutine
    ! True stops the call in progress.
    logical function ddf_canceller()
    end function
  end interface

  interface
    pure integer(c_size_t) function strlen(text) bind(c)
      import :: c_ptr, c_size_t
      type(c_ptr), value :: text
    end function
  end interface

  type :: callbacks
    procedure(ddf_logger), pointer, nopass :: logger => null()
    procedure(ddf_progress), pointer, nopass :: progress => null()
    procedure(ddf_canceller), pointer, nopass :: canceller => null()
  end type

  ! A handle: pass it around, but do not copy it.
  type, public :: ddf_context
    private
    type(c_ptr) :: handle = c_null_ptr
    type(callbacks), pointer :: hooks => null()
    integer(i8) :: nodes = 0, segments = 0
    character(200) :: refusal = ''  ! why this module itself refused the last call
  contains
    procedure :: create, destroy, message, set_logger, set_progress, set_canceller, set_communicator
    procedure :: unset, list, load_plugin, set_box, set_segments
    procedure :: segment_forces, node_forces, gradient, energy, field_at, estimate_error
    procedure :: freeze, move_segments, move_nodes, update_segments, set_core_energies
    procedure :: pair_forces, group_by_distance, add_group_forces
    procedure :: build_tables, verify_tables, clear_tables
    generic :: set => set_i4, set_i8, set_real, set_reals, set_matrix, set_string
    generic :: get => get_i4, get_i8, get_real, get_reals, get_string
    generic :: set_network => set_network_i4, set_network_i8
    generic :: stress => stress_voigt, stress_tensors
    generic :: pair_stress => pair_stress_voigt, pair_stress_tensors
    generic :: subset_forces => subset_all, subset_i4, subset_i8
    generic :: trial_forces => trial_i4, trial_i8
    generic :: near_pairs => near_pairs_i4, near_pairs_i8
    generic :: update_network => update_network_i4, update_network_i8
    generic :: trial_batch => batch_i4, batch_i8
    generic :: find_pairs => find_pairs_i4, find_pairs_i8
    generic :: set_group => set_group_i4, set_group_i8
    generic :: group_nodes => group_nodes_i4, group_nodes_i8
    procedure, private :: set_i4, set_i8, set_real, set_reals, set_matrix, set_string
    procedure, private :: get_i4, get_i8, get_real, get_reals, get_string
    procedure, private :: set_network_i4, set_network_i8, subset_all, subset_i4, subset_i8
    procedure, private :: stress_voigt, stress_tensors, pair_stress_voigt, pair_stress_tensors
    procedure, private :: trial_i4, trial_i8, near_pairs_i4, near_pairs_i8
    procedure, private :: update_network_i4, update_network_i8, batch_i4, batch_i8
    procedure, private :: find_pairs_i4, find_pairs_i8, set_group_i4, set_group_i8
    procedure, private :: group_nodes_i4, group_nodes_i8
  end type

contains

  include 'ddforce_arguments.inc'
  include 'ddforce_options.inc'
  include 'ddforce_forces.inc'
  include 'ddforce_stress.inc'
  include 'ddforce_frozen.inc'
  include 'ddforce_pairs.inc'

  function ddf_version()
    character(:), allocatable :: ddf_version
    ddf_version = from_c(c_version())
  end function

  function ddf_status_name(status)
    integer, intent(in) :: status
    character(:), allocatable :: ddf_status_name
    ddf_status_name = from_c(c_status_name(int(status, i4)))
  end function

  integer function create(self) result(status)
    class(ddf_context), intent(inout) :: self
    call self%destroy()
    status = c_create(self%handle)
    if (status == DDF_OK) allocate (self%hooks)
  end function

  subroutine destroy(self)
    class(ddf_context), intent(inout) :: self
    call c_destroy(self%handle)
    if (associated(self%hooks)) deallocate (self%hooks)
    self%handle = c_null_ptr
    self%nodes = 0
    self%segments = 0
    self%refusal = ''
  end subroutine

  ! Why the last call failed; empty after a success.
  function message(self)
    class(ddf_context), intent(in) :: self
    character(:), allocatable :: message
    message = trim(self%refusal)
    if (message == '' .and. c_associated(self%handle)) message = from_c(c_message(self%handle))
  end function

  ! Takes MPI_COMM_WORLD of `use mpi`, or MPI_COMM_WORLD%MPI_VAL of `use mpi_f08`.
  integer function set_communicator(self, communicator) result(status)
    class(ddf_context), intent(inout) :: self
    integer, intent(in) :: communicator
    if (ready(self, status)) status = c_set_communicator(self%handle, int(communicator, i8))
  end function

  ! Without an argument, switches the log off.
  integer function set_logger(self, logger) result(status)
    class(ddf_context), intent(inout) :: self
    procedure(ddf_logger), optional :: logger
    if (.not. ready(self, status)) return
    self%hooks%logger => null()
    if (present(logger)) self%hooks%logger => logger
    status = c_set_log_callback(self%handle, c_funloc(relay_log), c_loc(self%hooks))
  end function

  integer function set_progress(self, progress) result(status)
    class(ddf_context), intent(inout) :: self
    procedure(ddf_progress), optional :: progress
    if (.not. ready(self, status)) return
    self%hooks%progress => null()
    if (present(progress)) self%hooks%progress => progress
    status = c_set_progress_callback(self%handle, c_funloc(relay_progress), c_loc(self%hooks))
  end function

  integer function set_canceller(self, canceller) result(status)
    class(ddf_context), intent(inout) :: self
    procedure(ddf_canceller), optional :: canceller
    if (.not. ready(self, status)) return
    self%hooks%canceller => null()
    if (present(canceller)) self%hooks%canceller => canceller
    status = c_set_cancel_callback(self%handle, c_funloc(relay_cancel), c_loc(self%hooks))
  end function

  integer(i4) function relay_cancel(user) bind(c, name='ddforce_fortran_relay_cancel')
    type(c_ptr), value :: user
    type(callbacks), pointer :: hooks
    call c_f_pointer(user, hooks)
    relay_cancel = 0
    if (associated(hooks%canceller)) relay_cancel = merge(1, 0, hooks%canceller())
  end function

  subroutine relay_log(user, level, text) bind(c, name='ddforce_fortran_relay_log')
    type(c_ptr), value :: user, text
    integer(i4), value :: level
    type(callbacks), pointer :: hooks
    call c_f_pointer(user, hooks)
    if (associated(hooks%logger)) call hooks%logger(int(level), from_c(text))
  end subroutine

  subroutine relay_progress(user, task, fraction) bind(c, name='ddforce_fortran_relay_progress')
    type(c_ptr), value :: user, task
    real(dp), value :: fraction
    type(callbacks), pointer :: hooks
    call c_f_pointer(user, hooks)
    if (associated(hooks%progress)) call hooks%progress(from_c(task), fraction)
  end subroutine

  integer function build_tables(self) result(status)
    class(ddf_context), intent(inout) :: self
    if (ready(self, status)) status = c_build_tables(self%handle)
  end function

  integer function verify_tables(self, report, damaged) result(status)
    class(ddf_context), intent(inout) :: self
    character(:), allocatable, intent(inout) :: report
    integer, intent(inout) :: damaged
    type(c_ptr) :: text
    integer(i8) :: count
    if (ready(self, status)) status = c_verify_tables(self%handle, text, count)
    if (status /= DDF_OK) return
    report = from_c(text)
    damaged = int(count)
  end function

  integer function clear_tables(self, removed) result(status)
    class(ddf_context), intent(inout) :: self
    integer, intent(inout), optional :: removed
    integer(i8) :: count
    if (ready(self, status)) status = c_clear_tables(self%handle, count)
    if (status == DDF_OK .and. present(removed)) removed = int(count)
  end function

end module
