procedure :: clear_rezone_reference, set_rezone_pinned
