# The peers have an environment of their own, since Clawpack takes minutes to build.
BENCH_VENV := $(BUILD)/bench-venv
PYPI += numpy

.PHONY: bench-remap
bench: bench-remap

# Release 0.1, built from git as its own manifest says.
BASELINE := $(BUILD)/baseline/libremap.so
$(BASELINE):
	sh $(COMPATIBILITY)/unpack.sh $(RELEASE_COMMIT) $(@D)
	$(CARGO) build --lib --release --locked --manifest-path $(@D)/Cargo.toml --target-dir $(@D)/target
	cp $(@D)/target/$(CARGO_BUILD_TARGET)/release/$(@F) $@

# Huge pages are off so that NumPy's arrays are like a host's. Clawpack writes a log where it runs.
bench-remap: $(SHARED_LIBRARY) $(BASELINE)
	@sh make/install-tools.sh $(FC):gfortran
	@sh make/install-python.sh $(BENCH_VENV) numpy matplotlib clawpack medcoupling
	cd $(BUILD) && NUMPY_MADVISE_HUGEPAGE=0 $(abspath $(BENCH_VENV))/bin/python -B \
		$(abspath benches/remap/main.py) $(abspath $<) --baseline $(abspath $(BASELINE)) --plot speed.png $(BENCH_FLAGS)

# BEFORE is another build's libremap.so.
.PHONY: compare
compare: $(SHARED_LIBRARY) $(PYTHON)
	NUMPY_MADVISE_HUGEPAGE=0 $(PYTHON) -B benches/remap/compare.py \
		$(or $(BEFORE),$(error set BEFORE to a libremap.so)) $< $(BENCH_FLAGS)
