procedure :: get_rezone_report
procedure :: set_rezone_passes, set_rezone_tolerance, set_rezone_smoothing, set_rezone_max_move
procedure :: set_rezone_boundary, set_rezone_volumes
