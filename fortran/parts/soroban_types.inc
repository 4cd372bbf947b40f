! Declarations for soroban.inc, soroban_grids.inc and soroban_lists.inc.

integer(c_int32_t), parameter :: main_grid = 0

!> One field of point values on a Soroban grid: see docs/soroban.md. It frees itself, and cannot be copied.
type, public :: remap_soroban_t
  private
  type(owned_pointer) :: c
contains
  procedure :: create => soroban_create
  procedure :: destroy => soroban_destroy
  procedure :: c_handle => soroban_c_handle
  procedure :: set_field => soroban_set_field
  procedure :: set_values => soroban_set_values
  procedure :: get_field => soroban_get_field
  procedure :: sample => soroban_sample
  procedure :: set_outside => soroban_set_outside
  procedure :: set_periodic => soroban_set_periodic
  procedure :: set_bounded => soroban_set_bounded
  procedure :: set_threads => soroban_set_threads
  procedure :: set_adaptation => soroban_set_adaptation
  procedure :: get_size => soroban_get_size
  procedure :: get_grid => soroban_get_grid
  procedure :: add_child => soroban_add_child
  procedure :: remove_child => soroban_remove_child
  procedure :: plan_grid => soroban_plan_grid
  procedure :: plan_for_field => soroban_plan_for_field
  procedure :: plan_for_monitor => soroban_plan_for_monitor
  procedure :: remap => soroban_remap
  procedure :: advect => soroban_advect
  procedure :: advect_from => soroban_advect_from
  final :: soroban_finalize
end type

!> The arrays of one call: the counts that they must match, their addresses in order, and the first misfit.
type :: soroban_lists
  integer(c_int64_t) :: n_lines, n_nodes
  integer :: count
  type(c_ptr) :: at(6)
  character(100) :: misfit
end type

type(soroban_lists), parameter :: no_lists = soroban_lists(0, 0, 0, c_null_ptr, '')
