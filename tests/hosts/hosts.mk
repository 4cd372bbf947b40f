# The example hydrocodes: quick runs for `make check`, and the programs that verify/hosts runs.
HOSTS := $(STAGGERED) $(POLYGONS) $(BLAST) $(TRIPLE_POINT)

PYPI += meshio
CHECKS += check-hosts check-hosts-swept
.PHONY: hosts check-hosts check-hosts-swept
hosts: $(HOSTS)
verify: hosts

check-hosts: hosts $(PYTHON)
	$(PYTHON) tests/hosts/check.py $(BUILD)/hosts $(HOSTS)

# The swept methods' shock errors against the overlap method's, on the coarsest meshes.
VERIFY_HOSTS := $(BUILD)/rust/verify-hosts
$(VERIFY_HOSTS): cargo-library
	@mkdir -p $(@D)
	binary=$$($(BUILD_TEST) --profile $(PROFILE) --example verify_hosts -- -C opt-level=0) && ln -sf "$$binary" $@

check-hosts-swept: hosts $(VERIFY_HOSTS)
	$(VERIFY_HOSTS) coarse
