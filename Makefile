# A thin layer over Cargo: see docs/development.md. Everything that it makes goes under build/.

.DEFAULT_GOAL := build
.DELETE_ON_ERROR:
.SECONDARY:
.SUFFIXES:
.PHONY: build demo test check tools lint header verify bench clean

include make/rules.mk

# Each area's fragment adds to these lists.
PROGRAMS :=
CHECKS :=
DEMOS :=
NEEDS := $(firstword $(CC)):gcc $(firstword $(CXX)):g++ $(firstword $(FC)):gfortran
PYPI :=
include $(sort $(wildcard c_tests/*.mk examples/*/*.mk tests/*/*.mk benches/*/*.mk fuzz/*.mk packaging/*.mk))

PYTHON_SOURCES := $(shell find . -name '*.py' -not -path './build/*' -not -path './target/*')
PYPI += $(if $(PYTHON_SOURCES),ruff mypy)

build: $(STATIC_LIBRARY) $(SHARED_LIBRARY)

# A newer compiler's new warning must not spoil a first try.
demo: WERROR :=
demo: $(DEMOS)

# The tests run on the optimised library, which is what hosts link. Clippy compiles the long examples.
test: export WITH_TESTS := yes
test: tools
	$(CARGO) test --profile $(PROFILE) --tests
	$(CARGO) test --profile $(PROFILE) --doc
	$(MAKE) check

# Everything but Cargo's own tests. ONLY=word keeps the programs and checks with that word in their name.
only = $(if $(ONLY),$(foreach name,$(1),$(if $(findstring $(ONLY),$(name)),$(name))),$(1))
check: $(call only,$(PROGRAMS) $(CHECKS))
	@sh make/run-programs.sh $(call only,$(PROGRAMS))

tools:
	@sh make/install-tools.sh $(sort $(NEEDS))

# Packages from PyPI, for whatever names $(PYTHON) as a prerequisite.
$(PYTHON): FORCE
	@sh make/install-python.sh $(BUILD)/venv $(foreach package,$(sort $(PYPI)),'$(package)')

lint: $(if $(PYTHON_SOURCES),$(PYTHON))
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --no-deps
ifneq ($(PYTHON_SOURCES),)
	$(PYTHON) -m ruff check --no-cache $(PYTHON_SOURCES)
	$(PYTHON) -m ruff format --no-cache --check --line-length 110 $(PYTHON_SOURCES)
	$(PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy $(PYTHON_SOURCES)
endif

header:
	REMAP_REGENERATE=1 $(CARGO) test --test header

# Given no name, Cargo lists the examples.
verify:
	@set -e; names=$$($(CARGO) run --example 2>&1 | grep -o 'verify_[a-z0-9_]*'); \
	for name in $$names; do $(CARGO) run --release --example $$name; done

bench:
	$(CARGO) bench --bench '*'

clean:
	rm -rf $(BUILD)
	$(CARGO) clean
