procedure :: create => box_create, destroy => box_destroy, set_threads => box_set_threads
final :: box_finalize
