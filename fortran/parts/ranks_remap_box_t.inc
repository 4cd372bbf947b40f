! Generated from fortran/templates by `make header`; do not edit.
procedure, private :: box_adapt_2
generic :: adapt => box_adapt_2
procedure, private :: box_adapt_3
generic :: adapt => box_adapt_3
procedure, private :: box_advance_2
generic :: advance => box_advance_2
procedure, private :: box_advance_3
generic :: advance => box_advance_3
procedure, private :: box_nodes_2
generic :: get_nodes => box_nodes_2
procedure, private :: box_nodes_3
generic :: get_nodes => box_nodes_3
procedure, private :: box_velocities_2
generic :: get_velocities => box_velocities_2
procedure, private :: box_velocities_3
generic :: get_velocities => box_velocities_3
