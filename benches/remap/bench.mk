# The peers have an environment of their own, since Clawpack takes minutes to build.
BENCH_VENV := $(BUILD)/bench-venv
PYPI += numpy

.PHONY: bench-remap
bench: bench-remap

# Huge pages are off so that NumPy's arrays are like a host's. Clawpack writes a log where it runs.
bench-remap: $(SHARED_LIBRARY)
	@sh make/install-tools.sh $(FC):gfortran
	@sh make/install-python.sh $(BENCH_VENV) numpy matplotlib clawpack medcoupling
	cd $(BUILD) && NUMPY_MADVISE_HUGEPAGE=0 $(abspath $(BENCH_VENV))/bin/python -B \
		$(abspath benches/remap/main.py) $(abspath $<) --plot speed.png $(BENCH_FLAGS)

# BEFORE is another build's libremap.so.
.PHONY: compare
compare: $(SHARED_LIBRARY) $(PYTHON)
	NUMPY_MADVISE_HUGEPAGE=0 $(PYTHON) -B benches/remap/compare.py $(or $(BEFORE),$(error set BEFORE to a libremap.so)) $<
