# Read in a release's tree, after its own Makefile, whose rules build its C, C++ and Fortran test programs.

# Each program once, in one linkage.
TWINS := $(patsubst $(BUILD)/shared/%,$(BUILD)/static/%,$(filter $(BUILD)/shared/%,$(PROGRAMS)))

.PHONY: released-programs
released-programs: $(filter-out $(TWINS),$(PROGRAMS)) | check-fortran-stop
	@sh make/run-programs.sh $^
