NEEDS += python3:python3
CHECKS += check-docs
.PHONY: check-docs
check-docs: cargo-library $(FORTRAN_MODULE)
	python3 tests/docs/compile.py $(CARGO_TARGET_DIR)/$(PROFILE:dev=debug) $(MODULES) $(FORTRAN_MODULE) $(PAGES)
	python3 tests/docs/reference.py
