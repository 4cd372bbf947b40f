procedure :: set_method, set_flux_correction, set_min_substeps, get_substeps
