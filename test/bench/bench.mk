BENCH_PACKAGES := libliquid-dev gnuradio time

.PHONY: bench

# The peers get every advantage that a user's build of Subband does not.
$(BUILD)/test/bench/peers: test/bench/peers.c | $(AFTER_SETUP)
	@mkdir -p $(@D)
	$(CC) -O3 -march=native -ffp-contract=fast -o $@ $< -lliquid -lfftw3f -lm

bench: all $(BUILD)/test/bench/peers $(BUILD)/interop/installed ## time each workload beside its peers; ONLY picks by name
	@PATH=$(abspath $(BIN)):$$PATH $${SUBBAND_PYTHON:-/usr/bin/python3} -B test/bench/bench.py \
	    $(BUILD)/test/bench/peers $(BUILD)/interop/bin/python $(if $(ONLY),'$(ONLY)')
