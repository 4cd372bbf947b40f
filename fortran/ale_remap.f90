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
  include 'parts/addresses_types.inc'
  include 'parts/ownership_types.inc'
  include 'parts/arrays_types.inc'
  include 'parts/corners_types.inc'
  include 'parts/soroban_types.inc'
  include 'parts/ranks_interfaces.inc'
  include 'parts/rezone_types.inc'

  !> A mesh, its options, and the grids that were last set. It frees itself, and cannot be copied.
  type, public :: remap_t
    private
    type(owned_pointer) :: c
    !> Of arrays on the old mesh, then on the new. A polygon mesh has (n, 1).
    integer(c_int64_t) :: cells(2, 2) = 0, nodes(2, 2) = 0
    type(corner_layout) :: corners = default_corners
    logical :: is_transfer = .false.
  contains
    include 'parts/handle_bindings.inc'
    include 'parts/options_bindings.inc'
    include 'parts/methods_bindings.inc'
    include 'parts/tracers_bindings.inc'
    include 'parts/queries_bindings.inc'
    include 'parts/relax_bindings.inc'
    include 'parts/rezone_bindings.inc'
    include 'parts/hydro_bindings.inc'
    include 'parts/ranks_remap_t.inc'
  end type

  !> A grid that moves in a box of two or three dimensions. It frees itself, and cannot be copied.
  type, public :: remap_box_t
    private
    type(owned_pointer) :: c
    integer :: dimensions = 0
    integer(c_int64_t) :: cells(3) = 0, nodes(3) = 0
  contains
    include 'parts/rezone_box_bindings.inc'
    include 'parts/ranks_remap_box_t.inc'
  end type

contains

  ! Procedures are RECURSIVE so that their variables stay on the stack, even under -fno-automatic or -save.
  include 'parts/raw_twins.inc'
  include 'parts/status.inc'
  include 'parts/addresses.inc'
  include 'parts/ownership.inc'
  include 'parts/arrays.inc'
  include 'parts/binding.inc'
  include 'parts/corners.inc'
  include 'parts/handle.inc'
  include 'parts/options.inc'
  include 'parts/methods.inc'
  include 'parts/tracers.inc'
  include 'parts/cycle.inc'
  include 'parts/queries.inc'
  include 'parts/hydro.inc'
  include 'parts/soroban.inc'
  include 'parts/soroban_grids.inc'
  include 'parts/soroban_lists.inc'
  include 'parts/relax.inc'
  include 'parts/rezone.inc'
  include 'parts/rezone_box.inc'
  include 'parts/ranks.inc'

end module
