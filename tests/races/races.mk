# The threaded kernels under DRD, Valgrind's race detector.

RACES := $(call static,tests/races/main.c)
RACE_CASES := $(addprefix tests/release/fingerprints/,case.c mesh.c options.c remaps.c rezones.c sorobans.c)
$(RACES): $(call object,tests/races/detector.c $(RACE_CASES))
$(RACES): private FLAGS += -Wl,--wrap=pthread_create,--wrap=__cxa_thread_atexit_impl

DRD := valgrind --tool=drd --quiet --error-exitcode=9 --fair-sched=yes

NEEDS += valgrind:valgrind
CHECKS += check-races
.PHONY: check-races

# Each case has a process to itself, which keeps DRD's tables small. Tasks also use the caller's stack. Watching
# that is several times slower, so one case does it.
check-races: $(RACES)
	set -e; names=$$($< --list); for name in $$names; do $(DRD) $< $$name; done
	$(DRD) --check-stack-var=yes $< grid/medium/totals
	$(DRD) --exit-on-first-error=yes $< --racy >$<.racy 2>&1; test $$? -eq 9
	grep -q 'Conflicting' $<.racy
