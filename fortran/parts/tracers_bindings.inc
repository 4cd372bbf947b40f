procedure :: set_linked_tracers, set_steepened_tracers
