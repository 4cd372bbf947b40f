STAGGERED := $(call static,examples/staggered/main.f90)

# Each file is compiled after the modules that it uses.
staggered_objects = $(call object,$(1:%=examples/staggered/%.f90))
$(call staggered_objects,lagrange ale problems output): $(call staggered_objects,state)
$(call staggered_objects,main) $(STAGGERED): $(call staggered_objects,state lagrange ale problems output)

# The small functions of state.f90 are worth inlining into the other files.
$(call staggered_objects,main state lagrange ale problems output) $(STAGGERED): private FLAGS += -flto
