! Declarations for rezone.inc and rezone_box.inc.

!> call remap_distance_monitor(distance, width, refinement, monitor), for arrays of rank 1, 2 or 3.
public :: remap_distance_monitor
interface remap_distance_monitor
  module procedure distance_monitor_1, distance_monitor_2, distance_monitor_3
end interface

!> A grid that moves in a box of two or three dimensions. It frees itself, and cannot be copied.
type, public :: remap_box_t
  private
  type(owned_pointer) :: c
  integer :: dimensions = 0
  integer(c_int64_t) :: cells(3) = 0
contains
  procedure :: create => box_create, destroy => box_destroy, set_threads => box_set_threads
  procedure, private :: box_adapt_2, box_adapt_3, box_advance_2, box_advance_3, box_assign
  procedure, private :: box_nodes_2, box_nodes_3, box_velocities_2, box_velocities_3
  generic :: adapt => box_adapt_2, box_adapt_3
  generic :: advance => box_advance_2, box_advance_3
  generic :: get_nodes => box_nodes_2, box_nodes_3
  generic :: get_velocities => box_velocities_2, box_velocities_3
  generic :: assignment(=) => box_assign
  final :: box_finalize
end type
