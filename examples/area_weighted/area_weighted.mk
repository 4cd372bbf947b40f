PROGRAMS += $(call static,examples/area_weighted/main.c)
