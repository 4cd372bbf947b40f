! Generated from fortran/templates by `make header`; do not edit.
procedure, private :: set_grids_11
generic :: set_grids => set_grids_11
procedure, private :: set_grids_12
generic :: set_grids => set_grids_12
procedure, private :: set_grids_21
generic :: set_grids => set_grids_21
procedure, private :: set_grids_22
generic :: set_grids => set_grids_22
procedure, private :: set_transport_11
generic :: set_transport => set_transport_11
procedure, private :: set_transport_12
generic :: set_transport => set_transport_12
procedure, private :: set_transport_21
generic :: set_transport => set_transport_21
procedure, private :: set_transport_22
generic :: set_transport => set_transport_22
procedure, private :: field_11
generic :: field => field_11
procedure, private :: field_12
generic :: field => field_12
procedure, private :: field_21
generic :: field => field_21
procedure, private :: field_22
generic :: field => field_22
procedure, private :: field_in_place_1
generic :: field => field_in_place_1
procedure, private :: field_in_place_2
generic :: field => field_in_place_2
procedure, private :: tracers_11
generic :: tracers => tracers_11
procedure, private :: tracers_12
generic :: tracers => tracers_12
procedure, private :: tracers_21
generic :: tracers => tracers_21
procedure, private :: tracers_22
generic :: tracers => tracers_22
procedure, private :: tracers_in_place_1
generic :: tracers => tracers_in_place_1
procedure, private :: tracers_in_place_2
generic :: tracers => tracers_in_place_2
procedure, private :: staggered_1
generic :: staggered => staggered_1
procedure, private :: staggered_2
generic :: staggered => staggered_2
procedure, private :: centered_1
generic :: centered => centered_1
procedure, private :: centered_2
generic :: centered => centered_2
procedure, private :: staggered_corners_11
generic :: staggered_corners => staggered_corners_11
procedure, private :: staggered_corners_21
generic :: staggered_corners => staggered_corners_21
procedure, private :: staggered_corners_32
generic :: staggered_corners => staggered_corners_32
procedure, private :: set_corner_weights_1
generic :: set_corner_weights => set_corner_weights_1
procedure, private :: set_corner_weights_2
generic :: set_corner_weights => set_corner_weights_2
procedure, private :: set_corner_weights_3
generic :: set_corner_weights => set_corner_weights_3
procedure, private :: get_old_volumes_1
generic :: get_old_volumes => get_old_volumes_1
procedure, private :: get_old_volumes_2
generic :: get_old_volumes => get_old_volumes_2
procedure, private :: get_new_volumes_1
generic :: get_new_volumes => get_new_volumes_1
procedure, private :: get_new_volumes_2
generic :: get_new_volumes => get_new_volumes_2
procedure, private :: get_source_coverage_1
generic :: get_source_coverage => get_source_coverage_1
procedure, private :: get_source_coverage_2
generic :: get_source_coverage => get_source_coverage_2
procedure, private :: get_target_coverage_1
generic :: get_target_coverage => get_target_coverage_1
procedure, private :: get_target_coverage_2
generic :: get_target_coverage => get_target_coverage_2
procedure, private :: set_rezone_reference_1
generic :: set_rezone_reference => set_rezone_reference_1
procedure, private :: set_rezone_reference_2
generic :: set_rezone_reference => set_rezone_reference_2
procedure, private :: relax_11
generic :: relax => relax_11
procedure, private :: relax_12
generic :: relax => relax_12
procedure, private :: relax_21
generic :: relax => relax_21
procedure, private :: relax_22
generic :: relax => relax_22
procedure, private :: relax_in_place_1
generic :: relax => relax_in_place_1
procedure, private :: relax_in_place_2
generic :: relax => relax_in_place_2
procedure, private :: relax_more_1
generic :: relax_more => relax_more_1
procedure, private :: relax_more_2
generic :: relax_more => relax_more_2
procedure, private :: rezone_11
generic :: rezone => rezone_11
procedure, private :: rezone_12
generic :: rezone => rezone_12
procedure, private :: rezone_21
generic :: rezone => rezone_21
procedure, private :: rezone_22
generic :: rezone => rezone_22
procedure, private :: rezone_in_place_1
generic :: rezone => rezone_in_place_1
procedure, private :: rezone_in_place_2
generic :: rezone => rezone_in_place_2
procedure, private :: monitor_from_field_11
generic :: monitor_from_field => monitor_from_field_11
procedure, private :: monitor_from_field_12
generic :: monitor_from_field => monitor_from_field_12
procedure, private :: monitor_from_field_21
generic :: monitor_from_field => monitor_from_field_21
procedure, private :: monitor_from_field_22
generic :: monitor_from_field => monitor_from_field_22
