# The guard on what has been released: see docs/development.md.

FINGERPRINTS := tests/release/fingerprints.txt
SELF_CHECK := $(BUILD)/release/self-check

$(SELF_CHECK): $(wildcard tests/release/fingerprints/*) packaging/build-self-check.sh $(STATIC_LIBRARY)
	@mkdir -p $(@D)
	CC='$(CC)' CFLAGS='$(WARNINGS) $(CFLAGS)' sh packaging/build-self-check.sh $@ $(STATIC_LIBRARY)

CHECKS += check-fingerprints
.PHONY: fingerprints check-fingerprints

check-fingerprints: $(SELF_CHECK)
	$< --exact $(FINGERPRINTS)

fingerprints: $(SELF_CHECK)
	$< --print >$<.txt
	cp $<.txt $(FINGERPRINTS)

# Release 0.1. Its header and its tests are taken from git, where nothing can overwrite them.
RELEASE_COMMIT := 13feed628cffdbc4bfcc15d9e184b27cad09b9a5
RELEASE := $(BUILD)/release/0.1
COMPATIBILITY := tests/release/compatibility
RELEASED_RUST := $(patsubst %,tests/%/main.rs,overlap flux hydro rezone soroban) tests/allocation.rs \
    examples/minimal/main.rs
RELEASED_RUST_CHECKS := $(addprefix check-released-rust/,$(RELEASED_RUST))
RELEASE_CHECKS := check-released-interface check-released-programs $(RELEASED_RUST_CHECKS) check-sabotage

NEEDS += git:git
CHECKS += $(RELEASE_CHECKS)
.PHONY: $(RELEASE_CHECKS)

$(RELEASE)/unpacked: $(COMPATIBILITY)/unpack.sh
	sh $< $(RELEASE_COMMIT) $(@D) --exclude='src/*'
	mkdir $(@D)/interface
	mv $(@D)/include $(@D)/fortran $(@D)/interface
	ln -s '$(CURDIR)/include' '$(CURDIR)/fortran' $(@D)
	touch $@

check-released-interface: $(RELEASE)/unpacked
	bash $(COMPATIBILITY)/interface.sh $(RELEASE)/interface .

# The release's own rules, with today's header, Fortran module and library. A new warning is no failure.
check-released-programs: $(RELEASE)/unpacked cargo-library
	$(MAKE) -C $(RELEASE) -f Makefile -f '$(CURDIR)/$(COMPATIBILITY)/programs.mk' released-programs \
	    CARGO=true CARGO_TARGET_DIR='$(abspath $(dir $(CARGO_OUTPUT)))' BUILD=build WERROR=

# Cargo says where the library and the tests' dependencies are. In `make test` it has nothing left to build.
ARTIFACTS := $(BUILD)/release/artifacts.json
$(ARTIFACTS): cargo-library
	@mkdir -p $(@D)
	$(CARGO) build --lib --example minimal --profile $(PROFILE) --message-format=json-render-diagnostics >$@

$(RELEASED_RUST_CHECKS): check-released-rust/%: $(RELEASE)/unpacked $(ARTIFACTS)
	bash $(COMPATIBILITY)/rust.sh $(RELEASE) $* $(ARTIFACTS)

check-sabotage: $(RELEASE)/unpacked $(STATIC_LIBRARY)
	bash tests/release/sabotage.sh $(RELEASE)/interface $(STATIC_LIBRARY)
