# Every source in this folder is a self-checking program, linked both statically and dynamically.

C_TESTS := $(wildcard c_tests/*.c c_tests/*.cpp)
FORTRAN_TESTS := $(wildcard c_tests/*.f90)
FORTRAN_SUPPORT := $(call object,c_tests/support/checks.f90)

PROGRAMS += $(call both,$(C_TESTS) $(FORTRAN_TESTS))
$(call object,$(FORTRAN_TESTS)) $(call both,$(FORTRAN_TESTS)): $(FORTRAN_SUPPORT)

# Tests compare bits on purpose.
$(call object,$(FORTRAN_TESTS)) $(FORTRAN_SUPPORT): private FLAGS += -Wno-compare-reals -fcheck=bounds

$(call object,c_tests/threads.f90) $(call both,c_tests/threads.f90): private FLAGS += -fopenmp
$(call both,c_tests/memory.f90): $(call object,c_tests/support/heap.c)

# The module and the Fortran tests once more: $(call fortran_variant,FOLDER,COMPILER AND FLAGS,TESTS).
define fortran_variant
PROGRAMS += $(3:c_tests/%=$(1)/%.exe)
$(1)/ale_remap.o: fortran/ale_remap.f90 $(wildcard fortran/parts/*.inc)
	@mkdir -p $(1)
	$(2) -J$(1) -c $$< -o $$@
$(1)/checks.o: c_tests/support/checks.f90
	@mkdir -p $(1)
	$(2) -J$(1) -c $$< -o $$@
$(1)/%.exe: c_tests/% $(1)/ale_remap.o $(1)/checks.o $(STATIC_LIBRARY)
	$(2) $$(FLAGS) -J$(1) $$< $$(filter %.o,$$^) -o $$@ $(STATIC_LIBRARY) $(SYSTEM_LIBRARIES)
$(1)/memory.f90.exe: $(call object,c_tests/support/heap.c)
endef

FLANG ?= flang-new-19
FLANG_LIBRARIES ?= /usr/lib/llvm-19/lib
NEEDS += $(FLANG):flang-19 $(FLANG_LIBRARIES)/libomp.so:libomp-19-dev
$(eval $(call fortran_variant,$(BUILD)/flang,$(FLANG) $$(WERROR) -O2,$(FORTRAN_TESTS)))
$(BUILD)/flang/threads.f90.exe: private FLAGS += -fopenmp -L$(FLANG_LIBRARIES)

# As old hosts are built. Their own variables are then static, so they have no threads and no scopes.
NO_AUTOMATIC := $(BUILD)/no-automatic
$(eval $(call fortran_variant,$(NO_AUTOMATIC),$(FC) -std=f2008 $$(WARNINGS) -Wno-compare-reals -fno-automatic,\
    $(filter-out %/threads.f90 %/memory.f90,$(FORTRAN_TESTS))))

LANGUAGE_CHECKS := check-header check-fortran-stop check-fortran-static-data check-fortran-wide-integers
CHECKS += $(LANGUAGE_CHECKS)
.PHONY: $(LANGUAGE_CHECKS)

check-header:
	$(CC) -std=c99 $(WARNINGS) -Wstrict-prototypes -fsyntax-only -x c include/remap.h
	$(CXX) -std=c++11 $(WARNINGS) -Wold-style-cast -fsyntax-only -x c++ include/remap.h

# Without stat, a failure prints its message and stops the host.
check-fortran-stop: $(call shared,c_tests/errors.f90)
	! $< stop 2>$<.stop
	grep -q 'ale_remap: field has 6 x 5 cells' $<.stop

# Threads would share any static variable. Types' tables and default values are never written.
check-fortran-static-data: $(FORTRAN_MODULE) $(NO_AUTOMATIC)/ale_remap.o
	nm $^ >$<.symbols
	! grep ' [bBC] ' $<.symbols | grep -v -e __def_init_ -e __vtab_

# With the module built alike, such a host gets the right answer. With the usual module, it does not compile.
WIDE := $(BUILD)/wide-integers
check-fortran-wide-integers: c_tests/support/wide_integers.f90 $(FORTRAN_MODULE) $(STATIC_LIBRARY)
	@mkdir -p $(WIDE)
	$(FC) -std=f2008 $(WARNINGS) -fdefault-integer-8 -J$(WIDE) fortran/ale_remap.f90 $< \
		-o $(WIDE)/host $(STATIC_LIBRARY) $(SYSTEM_LIBRARIES)
	$(WIDE)/host
	! LC_ALL=C $(FC) -fdefault-integer-8 -I$(MODULES) -fsyntax-only $< 2>$(WIDE)/errors
	grep -q 'passed INTEGER(8) to INTEGER(4)' $(WIDE)/errors
