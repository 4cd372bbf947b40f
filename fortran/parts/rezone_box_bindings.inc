procedure :: create => box_create, destroy => box_destroy, set_threads => box_set_threads
procedure, private :: box_assign
generic :: assignment(=) => box_assign
final :: box_finalize
