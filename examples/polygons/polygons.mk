POLYGONS := $(call static,examples/polygons/main.cpp)
