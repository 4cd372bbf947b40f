procedure :: set_totals, set_energy_fix, set_velocity_limiter, get_energy_deficit, get_ghost_depth
procedure :: set_floor, set_corner_layout, clear_corner_weights
