procedure, private :: staggered_2, staggered_1, centered_2, centered_1
generic :: staggered => staggered_2, staggered_1
generic :: centered => centered_2, centered_1
procedure, private :: staggered_corners_2, staggered_corners_table, staggered_corners_1
generic :: staggered_corners => staggered_corners_2, staggered_corners_table, staggered_corners_1
procedure :: set_totals, set_energy_fix, set_velocity_limiter, get_energy_deficit, get_ghost_depth
