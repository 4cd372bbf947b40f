BLAST := $(call static,examples/centered/blast.c)
TRIPLE_POINT := $(call static,examples/centered/triple_point.c)
$(BLAST) $(TRIPLE_POINT): $(call object,examples/centered/hydro.c)

MPICC ?= mpicc
NEEDS += $(MPICC):libopenmpi-dev mpirun:openmpi-bin
$(call object,examples/centered/triple_point.c) $(TRIPLE_POINT): private override CC := $(MPICC)

DEMOS += demo-blast
.PHONY: demo-blast
demo-blast: $(BLAST)
	@$< 48 $(BUILD)/blast
