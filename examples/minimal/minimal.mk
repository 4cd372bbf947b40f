# `cargo test` runs the host in Rust.
PROGRAMS += $(call shared,$(addprefix examples/minimal/main.,c cpp f90))
