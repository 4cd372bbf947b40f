# Every source in this folder is a self-checking program, linked both statically and dynamically.

C_TESTS := $(wildcard c_tests/*.c c_tests/*.cpp)
FORTRAN_TESTS := $(wildcard c_tests/*.f90)
FORTRAN_SUPPORT := $(call object,c_tests/support/checks.f90)

PROGRAMS += $(call both,$(C_TESTS) $(FORTRAN_TESTS))
$(call object,$(FORTRAN_TESTS)) $(call both,$(FORTRAN_TESTS)): $(FORTRAN_SUPPORT)

# Tests compare bits on purpose.
$(call object,$(FORTRAN_TESTS)) $(FORTRAN_SUPPORT): private FLAGS += -Wno-compare-reals -fcheck=bounds
