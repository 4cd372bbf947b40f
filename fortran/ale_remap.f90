!> Conservative, bounded, second-order remapping for ALE hydrocodes: the Fortran 2008 interface.
!> Compile this file, which includes those in parts/, and link with libremap. See docs/fortran.md.
!>
!>     type(remap_t) :: r
!>     call r%create(nx, ny)                           once
!>     call r%set_grids(x_old, y_old, x_new, y_new)    every cycle
!>     call r%tracers(density, q)                      every cycle
module ale_remap
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private

  include 'parts/raw.inc'
  include 'parts/status_types.inc'
  include 'parts/arrays_types.inc'
  include 'parts/soroban_types.inc'
  include 'parts/rezone_types.inc'

  !> A mesh, its options, and the grids that were last set. It frees itself, and cannot be copied.
  type, public :: remap_t
    private
    type(owned_pointer) :: c
    !> Of arrays on the old mesh, then on the new. A polygon mesh has (n, 1).
    integer(c_int64_t) :: cells(2, 2) = 0, nodes(2, 2) = 0
    !> Of an array of corner masses.
    integer(c_int64_t) :: corners(2) = 0
    logical :: is_transfer = .false.
    !> Room for the addresses of tracers, and for arrays that must be packed. It only grows.
    type(c_ptr), allocatable :: addresses(:)
    real(c_double), allocatable :: packed(:)
  contains
    include 'parts/handle_bindings.inc'
    include 'parts/options_bindings.inc'
    include 'parts/methods_bindings.inc'
    include 'parts/cycle_bindings.inc'
    include 'parts/queries_bindings.inc'
    include 'parts/rezone_bindings.inc'
    include 'parts/hydro_bindings.inc'
  end type

contains

  include 'parts/status.inc'
  include 'parts/arrays.inc'
  include 'parts/lending.inc'
  include 'parts/handle.inc'
  include 'parts/options.inc'
  include 'parts/methods.inc'
  include 'parts/cycle.inc'
  include 'parts/queries.inc'
  include 'parts/hydro.inc'
  include 'parts/soroban.inc'
  include 'parts/soroban_grids.inc'
  include 'parts/soroban_lists.inc'
  include 'parts/rezone.inc'
  include 'parts/rezone_box.inc'

end module
