BELL := $(call static,examples/bell/main.c)
PROGRAMS += $(BELL)
DEMOS += demo-bell

.PHONY: demo-bell
demo-bell: $(BELL)
	@$< $(BUILD)/bell.png
