procedure :: create, create_polygons, create_transfer, destroy, c_handle
final :: finalize
