procedure :: clear_rezone_reference, set_rezone_pinned, set_rezone_threshold, set_rezone_compression
