# The fuzz target: a short seeded run for `make check`, and libFuzzer for `make fuzz`.

FUZZ_OBJECTS := $(call object,$(filter-out fuzz/seeded.cpp,$(wildcard fuzz/*.cpp)))
FUZZ_WRAP := $(foreach name,malloc calloc realloc posix_memalign,-Wl,--wrap=$(name))
SEEDED := $(call static,fuzz/seeded.cpp)

$(SEEDED): $(FUZZ_OBJECTS)
$(SEEDED): private FLAGS += $(FUZZ_WRAP)
$(FUZZ_OBJECTS) $(call object,fuzz/seeded.cpp): private FLAGS += -std=c++17 -O1 -g1

SEEDS ?= 3000
CHECKS += check-fuzz
.PHONY: check-fuzz fuzz
check-fuzz: $(SEEDED)
	$(SEEDED) 0 $(SEEDS) fuzz/cases.txt

FUZZ_SECONDS ?= 600
FUZZ := $(BUILD)/fuzz
LIBFUZZER ?= $(lastword $(wildcard /usr/lib/llvm-*/lib/libFuzzer.a))
COVERAGE := -Cpasses=sancov-module \
    $(addprefix -Cllvm-args=-sanitizer-coverage-,level=3 inline-8bit-counters pc-table)

# The development profile, for its overflow checks and assertions.
fuzz: $(FUZZ_OBJECTS)
	@test -n '$(LIBFUZZER)' || { echo 'Install libfuzzer-14-dev, or set LIBFUZZER.'; exit 1; }
	$(CARGO) rustc --lib --crate-type staticlib --target-dir $(FUZZ)/target -- $(COVERAGE)
	$(CXX) $(FUZZ_WRAP) $(FUZZ_OBJECTS) $(FUZZ)/target/debug/libremap.a $(LIBFUZZER) $(SYSTEM_LIBRARIES) \
	    -o $(FUZZ)/fuzzer
	mkdir -p $(FUZZ)/corpus
	$(FUZZ)/fuzzer -max_total_time=$(FUZZ_SECONDS) -timeout=60 -max_len=600 -len_control=0 \
	    -artifact_prefix=$(FUZZ)/ $(FUZZ)/corpus
