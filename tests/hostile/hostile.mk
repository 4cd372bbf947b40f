# Hosts that make life hard for the library, and the C tests under Valgrind.

DEBUG_HOST := tests/hostile/debug_host.f90
PROGRAMS += $(call static,tests/hostile/threads.c tests/hostile/endurance.c tests/hostile/flush.c)
PROGRAMS += $(call both,$(DEBUG_HOST) $(addprefix tests/hostile/,binding.c environment.c fork.c memory.c))

$(call static,tests/hostile/threads.c): private FLAGS += -Wl,--wrap=pthread_create
$(call static,tests/hostile/flush.c): private FLAGS += -Wl,--wrap=fesetenv
$(call object,tests/hostile/binding.c) $(call both,tests/hostile/binding.c): private FLAGS += -fopenmp
$(call object,$(DEBUG_HOST)) $(call both,$(DEBUG_HOST)): \
    private FLAGS += -fopenmp -ffpe-trap=invalid,zero,overflow -finit-real=snan

NEEDS += valgrind:valgrind
CHECKS += check-valgrind
.PHONY: check-valgrind
VALGRIND := valgrind --quiet --error-exitcode=9 --leak-check=full --fair-sched=yes \
    --suppressions=$(abspath tests/hostile/valgrind.supp)

# The rotations repeat the other tests' calls for thousands of steps, which would take minutes here.
check-valgrind: $(call static,$(filter-out %/rotation.c,$(wildcard c_tests/*.c)) fuzz/seeded.cpp)
	@RUNNER='$(VALGRIND)' sh make/run-programs.sh $(filter-out $(SEEDED),$^)
	$(VALGRIND) $(SEEDED) 0 100
