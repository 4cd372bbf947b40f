# The checked build: the library unoptimised, with overflow checks and debug assertions. It runs the unit tests
# and some of the fingerprints. Cargo's bench profile gives it the dependencies of the release build.

CHECKED := $(BUILD)/checked

# With no LLVM passes at all, kernels are not inlined, and compile in a third of the time.
CHECKED_FLAGS := -C opt-level=0 -C no-prepopulate-passes \
    -C debug-assertions=on -C overflow-checks=on -C link-arg=-rdynamic

# Words that choose the cases. Between them they reach every method, mesh and limiter.
CASES ?= grid/ring grid/shell/mirror/radius-x/overlap/piecewise grid/floors/vacuum/cold/ctu grid/linked/ctu \
    polygons/wall/vector/vacuum hole/conserve/overlap/steepening \
    grid/substeps/swept-logical grid/linked/vacuum/radius-x/swept/steepening \
    polygons/linked/vacuum/vector/swept/piecewise quads/folded/swept \
    rezone/from-field box soroban/child

$(CHECKED)/self-check.so: tests/checked/enter.c $(wildcard tests/release/fingerprints/*)
	@mkdir -p $(@D)
	CC='$(CC)' CFLAGS='$(WARNINGS) -shared -fPIC -Dmain=self_check' sh packaging/build-self-check.sh $@ $<

$(CHECKED)/unit-tests: FORCE
	@mkdir -p $(@D)
	binary=$$($(BUILD_TEST) --lib --profile bench -- $(CHECKED_FLAGS)) && ln -sf "$$binary" $@

CHECKS += check-checked
.PHONY: check-checked
check-checked: $(CHECKED)/unit-tests $(CHECKED)/self-check.so
	$< --quiet
	set -e; for word in $(CASES); do LD_PRELOAD=$(CHECKED)/self-check.so $< --exact $(FINGERPRINTS) $$word; done
