procedure, private :: rezone_22, rezone_11, rezone_2, rezone_1
generic :: rezone => rezone_22, rezone_11, rezone_2, rezone_1
procedure, private :: monitor_from_field_2, monitor_from_field_1
generic :: monitor_from_field => monitor_from_field_2, monitor_from_field_1
procedure :: get_rezone_report
procedure :: set_rezone_passes, set_rezone_tolerance, set_rezone_smoothing, set_rezone_max_move
procedure :: set_rezone_boundary, set_rezone_volumes
