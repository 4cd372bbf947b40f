procedure :: set_order, set_limiter, set_steepness, set_geometry, set_threads, set_simd
procedure :: set_boundary, set_boundary_faces, set_wall_tolerance, set_coverage_rule
procedure :: set_ghosts, set_ghost_cells, set_global_ids
