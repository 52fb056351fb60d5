# One build with AddressSanitizer and UBSan serves both the fuzzer and the test suite.

SANITIZED := $(BUILD)/sanitized
SANITIZER_CC ?= clang
SANITIZER_CFLAGS := -O1 -gline-tables-only -fno-omit-frame-pointer -fsanitize=address,undefined \
    -fno-sanitize-recover=all
FUZZ_SECONDS ?= 300
FUZZ_CORPUS ?= $(BUILD)/corpus
IN_SANITIZED = CC=$(SANITIZER_CC) BUILD=$(SANITIZED) BIN=$(SANITIZED)/bin \
    CFLAGS='$(SANITIZER_CFLAGS)' COVERAGE=-fsanitize=fuzzer-no-link \
    $(foreach path,$(PATHS),FLAGS_$(path)='$(FLAGS_$(path)) -O1')

.PHONY: fuzz check-sanitized

fuzz: ## fuzz each parser, or FUZZ_TARGETS, for FUZZ_SECONDS or for FUZZ_RUNS seeded runs
	@$(MAKE) --no-print-directory $(IN_SANITIZED) $(SANITIZED)/bin/subband $(SANITIZED)/fuzzer
	@test/fuzz/run $(SANITIZED) $(FUZZ_CORPUS) \
	    $(if $(FUZZ_RUNS),-runs=$(FUZZ_RUNS),-max_total_time=$(FUZZ_SECONDS)) $(FUZZ_TARGETS)

# A finding aborts, so that no test can take it for a refusal.
check-sanitized: ## run the tests under AddressSanitizer and UBSan
	@ASAN_OPTIONS=abort_on_error=1:allocator_may_return_null=1 \
	    UBSAN_OPTIONS=abort_on_error=1:print_stacktrace=1 \
	    $(MAKE) --no-print-directory $(IN_SANITIZED) check

# Counting branches in the arithmetic would only slow it.
$(foreach folder,base cli format run stream,$(BUILD)/lib/$(folder)/%.o): SB_CFLAGS += $(COVERAGE)

FUZZ_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard test/fuzz/*.c))
$(BUILD)/test/fuzz/fuzzer.o: SB_CPPFLAGS += $(TOOL_LIST)
$(BUILD)/test/fuzz/fuzzer.o: $(TOOLS:%=cmd/%.c)

$(BUILD)/fuzzer: $(FUZZ_OBJECTS) $(TOOLS:%=$(BUILD)/cmd/%.o) $(LIB)
	$(LINK) -fsanitize=fuzzer -o $@ $^ $(SB_LDLIBS)
