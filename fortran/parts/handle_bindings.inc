procedure :: create, create_polygons, create_transfer, destroy, c_handle
procedure, private :: assign_handle
generic :: assignment(=) => assign_handle
final :: finalize
