# A thin layer over Cargo: see docs/development.md. Everything that it makes goes under build/.

.DEFAULT_GOAL := build
.DELETE_ON_ERROR:
.SECONDARY:
.SUFFIXES:
.PHONY: build demo quick test test-rust check run-programs tools lint lint-rust lint-python header verify bench clean

include make/rules.mk

# Each area's fragment adds to these lists.
PROGRAMS :=
CHECKS :=
DEMOS :=
NEEDS := $(firstword $(CC)):gcc $(firstword $(CXX)):g++ $(firstword $(FC)):gfortran
PYPI :=
include $(sort $(wildcard c_tests/*.mk examples/*/*.mk tests/*/*.mk benches/*/*.mk fuzz/*.mk packaging/*.mk))

PYTHON_SOURCES := $(shell find . -name '*.py' -not -path './build/*' -not -path './target/*')
PYPI += ruff mypy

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

test: tools
	$(MAKE) test-rust check

# The tests run on the optimised library, which is what hosts link. The unit tests are in check-checked, and Clippy
# compiles the long examples. The tests' own code is optimised only as far as that pays.
RUST_TESTS := $(addprefix $(BUILD)/rust/,api header structure)
INLINE_ONLY := function(sroa,simplifycfg),cgscc(inline,function(sroa,early-cse,simplifycfg)),globaldce
$(BUILD)/rust/api: TEST_FLAGS := -C opt-level=0 -C 'passes=$(INLINE_ONLY)' -C symbol-mangling-version=v0
$(BUILD)/rust/header $(BUILD)/rust/structure: TEST_FLAGS := -C opt-level=0
$(RUST_TESTS): cargo-library
	@mkdir -p $(@D)
	binary=$$($(BUILD_TEST) --profile $(PROFILE) --test $(@F) -- $(TEST_FLAGS)) && ln -sf "$$binary" $@

test-rust: $(RUST_TESTS)
	$(CARGO) test --profile $(PROFILE) --example minimal
	$(CARGO) test --profile $(PROFILE) --doc
	sh tests/compiled-once.sh $(BUILD)/rust/api
	$(BUILD)/rust/structure
	$(BUILD)/rust/header
	$(BUILD)/rust/api

# A job that waits for Cargo's lock leaves a core idle. So in a full run, those that take it do so in turn.
ifneq ($(filter test-rust,$(MAKECMDGOALS)),)
export WITH_TESTS := yes
$(BUILD)/rust/structure: | $(ARTIFACTS)
$(VERIFY_HOSTS): | $(BUILD)/rust/structure
$(BUILD)/rust/header: | $(VERIFY_HOSTS)
$(BUILD)/rust/api: | $(BUILD)/rust/header
$(CHECKED)/unit-tests: | test-rust
check-install: | $(CHECKED)/unit-tests
endif

# Everything but the tests of the Rust interface. ONLY=word keeps the programs and checks with that word in their name.
only = $(if $(ONLY),$(foreach name,$(1),$(if $(findstring $(ONLY),$(name)),$(name))),$(1))
check: run-programs $(call only,$(CHECKS))

run-programs: $(call only,$(PROGRAMS))
	@sh make/run-programs.sh $^

tools:
	@sh make/install-tools.sh $(sort $(NEEDS))

# Packages from PyPI, for whatever names $(PYTHON) as a prerequisite.
$(PYTHON): FORCE
	@sh make/install-python.sh $(BUILD)/venv $(foreach package,$(sort $(PYPI)),'$(package)')

# Nothing waits for the linters, so they give way to the library's build.
lint: lint-rust lint-python

lint-rust:
	$(CARGO) fmt --check
	nice $(CARGO) clippy --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' nice $(CARGO) doc --no-deps

lint-python: $(PYTHON)
	$(PYTHON) -m ruff check --no-cache $(PYTHON_SOURCES)
	$(PYTHON) -m ruff format --no-cache --check --line-length 110 $(PYTHON_SOURCES)
	$(PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy $(PYTHON_SOURCES)

header:
	REMAP_REGENERATE=1 $(CARGO) test --test header

# Given no name, Cargo lists the examples.
verify:
	@set -e; names=$$($(CARGO) run --example 2>&1 | grep -o 'verify_[a-z0-9_]*'); \
	for name in $$names; do $(CARGO) run --release --example $$name; done

bench:
	$(CARGO) bench --bench '*' --no-fail-fast

clean:
	rm -rf $(BUILD)
	$(CARGO) clean
