NEEDS += cmake:cmake pkg-config:pkg-config git:git
CHECKS += check-install check-cmake check-sources
.PHONY: check-install check-cmake check-sources

check-install: installable
	bash tests/install/installed.sh PROFILE=$(PROFILE) CARGO_TARGET_DIR=$(CARGO_TARGET_DIR)

check-cmake: $(STATIC_LIBRARY)
	bash tests/install/cmake.sh $<

# It does not use the library's build, so it gives way to that.
check-sources:
	nice bash tests/install/sources.sh
