# The threaded kernels under DRD, Valgrind's race detector.

RACES := $(call static,tests/races/main.c)
RACE_CASES := $(addprefix tests/release/fingerprints/,case.c mesh.c options.c remaps.c rezones.c sorobans.c)
$(RACES): $(call object,tests/races/detector.c $(RACE_CASES))
$(RACES): private FLAGS += -Wl,--wrap=pthread_create,--wrap=__cxa_thread_atexit_impl

# Tasks also read and write the caller's stack.
DRD := valgrind --tool=drd --quiet --error-exitcode=9 --fair-sched=yes --check-stack-var=yes

NEEDS += valgrind:valgrind
CHECKS += check-races
.PHONY: check-races
check-races: $(RACES)
	$(DRD) $<
	$(DRD) --exit-on-first-error=yes $< --racy >$<.racy 2>&1; test $$? -eq 9
	grep -q 'Conflicting' $<.racy
