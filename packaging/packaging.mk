# `make install` and `make dist`: see docs/install.md.

PREFIX ?= /usr/local
LIBDIR ?= lib
INCLUDEDIR ?= include
INSTALLABLE := $(BUILD)/installable

.PHONY: installable install dist
installable: $(STATIC_LIBRARY)
	sh packaging/libraries.sh $< $(INSTALLABLE)

# Left at its default, FC may be missing; one that was asked for may not.
install: installable
	FC='$(if $(filter file,$(origin FC)),,$(FC))' CROSS='$(CARGO_BUILD_TARGET)' \
	    sh packaging/install.sh $(INSTALLABLE) '$(PREFIX)' '$(LIBDIR)' '$(INCLUDEDIR)'

dist:
	CARGO='$(CARGO)' sh packaging/dist.sh $(BUILD)
