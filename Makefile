# A thin layer over Cargo: see docs/development.md. Everything that it makes goes under build/.

.DEFAULT_GOAL := build
.DELETE_ON_ERROR:
.SECONDARY:
.SUFFIXES:
.PHONY: build demo quick test test-rust check tools lint header verify bench clean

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

# Checks an edit in minutes, since it never optimises the library. The test of the layers needs no library.
quick:
	$(CARGO) fmt --check
	@mkdir -p $(BUILD)
	CARGO_MANIFEST_DIR='$(CURDIR)' rustc --edition 2024 --test tests/structure.rs -o $(BUILD)/structure
	$(BUILD)/structure --quiet
	$(CARGO) clippy --lib -- -D warnings
	$(MAKE) check-checked

# The tests run on the optimised library, which is what hosts link. Their own code is optimised only as far as that
# pays: $(call rust_test,NAME,LEVEL). The unit tests are in check-checked, and Clippy compiles the long examples.
rust_test = binary=$$($(BUILD_TEST) --profile $(PROFILE) --test $(1) -- -C opt-level=$(2)) && "$$binary"
test-rust: cargo-library
	$(CARGO) test --profile $(PROFILE) --example minimal
	$(call rust_test,structure,0)
	$(call rust_test,header,0)
	$(call rust_test,api,1)
	$(CARGO) test --profile $(PROFILE) --doc

# Cargo compiles on one core for minutes, so the long checks that do not wait for its lock run beside it.
BESIDE_CARGO := check-sources check-races check-valgrind check-fuzz
test: export WITH_TESTS := yes
test: tools
	$(MAKE) test-rust $(BESIDE_CARGO)
	$(MAKE) check PASSED='$(BESIDE_CARGO)'

# Everything but the tests of the Rust interface. ONLY=word keeps the programs and checks with that word in their name.
only = $(if $(ONLY),$(foreach name,$(1),$(if $(findstring $(ONLY),$(name)),$(name))),$(1))
check: $(call only,$(filter-out $(PASSED),$(CHECKS)) $(PROGRAMS))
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
