# Builds with sanitizers. That with AddressSanitizer and UBSan serves the fuzzer and the tests.

SANITIZED := $(BUILD)/sanitized
SANITIZER_CC ?= clang
FUZZ_SECONDS ?= 300
FUZZ_CORPUS ?= $(BUILD)/corpus
THREADED_TESTS := $(patsubst %,test/%.bats,control properties sb-diff sb-merge stopping subband udp)
# Each of these has a test with "threads" in its name.
STAGE_TESTS := $(patsubst %,test/%.bats,dbbc detect fir integer_bank requant synth tune wg)

# These take long, or mostly repeat what the others cover.
SLOW_TESTS := $(patsubst %,test/%.bats,endurance examples install lessons limits manual wordlength)
QUICK_TESTS := $(filter-out $(SLOW_TESTS),$(wildcard test/*.bats))

# With a check on each access, unrolled and inlined kernels would take minutes to compile.
ROLLED_UP := -O1 -Dalways_inline= -mllvm -pragma-unroll-threshold=0
# $(call sanitized,FOLDER,FLAGS) gives the arguments of make for such a build.
sanitized = --no-print-directory CC=$(SANITIZER_CC) BUILD=$1 BIN=$1/bin \
    CFLAGS='-O1 -gline-tables-only -fno-omit-frame-pointer $2' \
    $(foreach path,$(PATHS),FLAGS_$(path)='$(FLAGS_$(path)) $(ROLLED_UP)')
ADDRESS_FLAGS := -fsanitize=address,undefined -fno-sanitize-recover=all
FOR_ADDRESSES = $(call sanitized,$(SANITIZED),$(ADDRESS_FLAGS)) COVERAGE=-fsanitize=fuzzer-no-link
FOR_THREADS = $(call sanitized,$(BUILD)/threads,-fsanitize=thread)

.PHONY: fuzz check-sanitized check-threads

fuzz: ## fuzz each parser, or FUZZ_TARGETS, for FUZZ_SECONDS or for FUZZ_RUNS seeded runs
	@$(MAKE) $(FOR_ADDRESSES) $(SANITIZED)/bin/subband $(SANITIZED)/fuzzer
	@test/fuzz/run $(SANITIZED) $(FUZZ_CORPUS) \
	    $(if $(FUZZ_RUNS),-runs=$(FUZZ_RUNS),-max_total_time=$(FUZZ_SECONDS)) $(FUZZ_TARGETS)

check-sanitized: ## run the tests under AddressSanitizer and UBSan; QUICK=1 omits the slowest
	@$(if $(QUICK),echo 'Left out: $(SLOW_TESTS)')
	@test/fuzz/watch $(MAKE) $(FOR_ADDRESSES) check $(if $(QUICK),TESTS='$(QUICK_TESTS)')

check-threads: ## run the threaded tests under ThreadSanitizer
	@test/fuzz/watch $(MAKE) $(FOR_THREADS) check TESTS='$(or $(TESTS),$(THREADED_TESTS))'
	@$(if $(TESTS),,test/fuzz/watch $(MAKE) $(FOR_THREADS) check TESTS='--filter threads $(STAGE_TESTS)')

# Counting branches in the arithmetic would only slow it, and comparisons matter only in parsers.
$(foreach folder,base cli format run stream,$(BUILD)/lib/$(folder)/%.o): SB_CFLAGS += $(COVERAGE)
UNTRACED := cli/% run/% base/input base/memory base/ratio format/reorder format/sync format/unpacker
$(filter $(UNTRACED:%=$(BUILD)/lib/%.o),$(LIB_OBJECTS)): \
    SB_CFLAGS += $(if $(COVERAGE),-fno-sanitize-coverage=trace-cmp)

FUZZ_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard test/fuzz/*.c))
$(BUILD)/test/fuzz/fuzzer.o: SB_CPPFLAGS += $(TOOL_LIST)
$(BUILD)/test/fuzz/fuzzer.o: $(TOOLS:%=cmd/%.c)

$(BUILD)/fuzzer: $(FUZZ_OBJECTS) $(TOOLS:%=$(BUILD)/cmd/%.o) $(LIB)
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(SB_LDLIBS)
