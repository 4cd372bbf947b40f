# The example hydrocodes: quick runs for `make check`, and the programs that verify/hosts runs.
HOSTS := $(STAGGERED) $(POLYGONS) $(BLAST) $(TRIPLE_POINT)

PYPI += meshio
CHECKS += check-hosts
.PHONY: hosts check-hosts
hosts: $(HOSTS)
verify: hosts

check-hosts: hosts $(PYTHON)
	$(PYTHON) tests/hosts/check.py $(BUILD)/hosts $(HOSTS)
