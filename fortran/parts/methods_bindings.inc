procedure :: set_method, set_flux_correction, set_min_substeps, get_substeps
procedure, private :: set_transport_22, set_transport_11
generic :: set_transport => set_transport_22, set_transport_11
