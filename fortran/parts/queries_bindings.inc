procedure :: get_motion, get_simd
