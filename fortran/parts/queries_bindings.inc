procedure :: get_motion, get_simd
procedure, private :: get_old_volumes_2, get_old_volumes_1
generic :: get_old_volumes => get_old_volumes_2, get_old_volumes_1
procedure, private :: get_new_volumes_2, get_new_volumes_1
generic :: get_new_volumes => get_new_volumes_2, get_new_volumes_1
procedure, private :: get_source_coverage_2, get_source_coverage_1
generic :: get_source_coverage => get_source_coverage_2, get_source_coverage_1
procedure, private :: get_target_coverage_2, get_target_coverage_1
generic :: get_target_coverage => get_target_coverage_2, get_target_coverage_1
