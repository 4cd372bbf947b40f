procedure, private :: set_grids_22, set_grids_11, set_grids_21, set_grids_12
generic :: set_grids => set_grids_22, set_grids_11, set_grids_21, set_grids_12
procedure, private :: field_22, field_11, field_21, field_12, field_2, field_1
generic :: field => field_22, field_11, field_21, field_12, field_2, field_1
procedure, private :: tracers_22, tracers_11, tracers_21, tracers_12, tracers_2, tracers_1
generic :: tracers => tracers_22, tracers_11, tracers_21, tracers_12, tracers_2, tracers_1
