# How the library, and programs in C, C++ and Fortran that use it, are built.

BUILD := build
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
PROFILE ?= release
CARGO_OUTPUT := $(CARGO_TARGET_DIR)/$(if $(CARGO_BUILD_TARGET),$(CARGO_BUILD_TARGET)/)$(PROFILE:dev=debug)
BUILD_TEST = CARGO='$(CARGO)' sh make/build-test.sh
PYTHON := $(BUILD)/venv/bin/python
ifeq ($(origin FC),default)
FC := gfortran
endif

CFLAGS ?= -O2
CXXFLAGS ?= -O2
FFLAGS ?= -O2
WERROR := -Werror
WARNINGS = -pedantic -Wall -Wextra $(WERROR)

STATIC_LIBRARY := $(BUILD)/lib/libremap.a
SHARED_LIBRARY := $(BUILD)/lib/libremap.so
SYSTEM_LIBRARIES := -lpthread -ldl -lm
MODULES := $(BUILD)/modules

# The products of a list of sources: $(call static,examples/a/b.c) is build/static/examples/a/b.c.exe.
object = $(1:%=$(BUILD)/objects/%.o)
static = $(1:%=$(BUILD)/static/%.exe)
shared = $(1:%=$(BUILD)/shared/%.exe)
both = $(call static,$(1)) $(call shared,$(1))

FORTRAN_MODULE := $(call object,fortran/ale_remap.f90)

# With an example, dependencies get the features that they have in `cargo test`, so the two share a build.
.PHONY: FORCE cargo-library
cargo-library:
	$(CARGO) build --lib --profile $(PROFILE) $(if $(WITH_TESTS)$(filter dev,$(PROFILE)),--example minimal)

# Copied only when changed, so that programs are linked again only then.
$(STATIC_LIBRARY) $(SHARED_LIBRARY): cargo-library
	@mkdir -p $(@D)
	@from=$(CARGO_OUTPUT)/$(@F); cmp -s $$from $@ || cp -f $$from $@

# FLAGS is for one program's own needs, such as -fopenmp. It reaches both the compiler and the linker.
$(call object,%.c): %.c
	@mkdir -p $(@D)
	$(CC) -std=c99 $(WARNINGS) $(CFLAGS) $(FLAGS) -Iinclude -MMD -MP -c $< -o $@

$(call object,%.cpp): %.cpp
	@mkdir -p $(@D)
	$(CXX) -std=c++11 $(WARNINGS) $(CXXFLAGS) $(FLAGS) -Iinclude -MMD -MP -c $< -o $@

$(call object,%.f90): %.f90 $(FORTRAN_MODULE)
	@mkdir -p $(@D)
	$(FC) -std=f2008 $(WARNINGS) $(FFLAGS) $(FLAGS) -J$(MODULES) -c $< -o $@

$(FORTRAN_MODULE): fortran/ale_remap.f90 $(wildcard fortran/parts/*.inc)
	@mkdir -p $(@D) $(MODULES)
	$(FC) -std=f2008 $(WARNINGS) $(FFLAGS) -J$(MODULES) -c $< -o $@

# The main source's language chooses the linker. Objects among the prerequisites are linked in.
link.c = $(CC)
link.cpp = $(CXX)
link.f90 = $(FC) $(FORTRAN_MODULE)
link = $(link$(suffix $*)) $(LDFLAGS) $(FLAGS) $(filter %.o,$^) -o $@

$(call static,%): $(call object,%) $(STATIC_LIBRARY)
	@mkdir -p $(@D)
	$(link) $(STATIC_LIBRARY) $(SYSTEM_LIBRARIES)

$(call shared,%): $(call object,%) $(SHARED_LIBRARY)
	@mkdir -p $(@D)
	$(link) -L$(BUILD)/lib -Wl,-rpath,'$(abspath $(BUILD)/lib)' -lremap $(SYSTEM_LIBRARIES)

-include $(shell find $(BUILD)/objects -name '*.d' 2>/dev/null)
