# `make install` and `make dist`: see docs/install.md.

PREFIX ?= /usr/local
LIBDIR ?= lib
INSTALLABLE := $(BUILD)/installable

.PHONY: installable install dist
installable: $(STATIC_LIBRARY)
	sh packaging/libraries.sh $< $(INSTALLABLE)

# Left at its default, FC may be missing; one that was asked for may not.
install: installable
	FC='$(filter-out gfortran,$(FC))' sh packaging/install.sh $(INSTALLABLE) '$(PREFIX)' '$(LIBDIR)'

dist:
	CARGO='$(CARGO)' sh packaging/dist.sh $(BUILD)
