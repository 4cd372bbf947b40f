! Declarations for rezone.inc.

!> call remap_distance_monitor(distance, width, refinement, monitor), for arrays of rank 1, 2 or 3.
public :: remap_distance_monitor
