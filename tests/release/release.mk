# The guard on what has been released: see docs/development.md.

FINGERPRINTS := tests/release/fingerprints.txt
SELF_CHECK := $(BUILD)/release/self-check

$(SELF_CHECK): $(wildcard tests/release/fingerprints/*) packaging/build-self-check.sh $(STATIC_LIBRARY)
	@mkdir -p $(@D)
	CC='$(CC)' CFLAGS='$(WARNINGS) $(CFLAGS)' sh packaging/build-self-check.sh $@ $(STATIC_LIBRARY)

CHECKS += check-fingerprints
.PHONY: fingerprints check-fingerprints

check-fingerprints: $(SELF_CHECK)
	$< --exact $(FINGERPRINTS)

fingerprints: $(SELF_CHECK)
	$< --print >$<.txt
	cp $<.txt $(FINGERPRINTS)
