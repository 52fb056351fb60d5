# What the tests of reliability need besides the tools.

units: $(BUILD)/test/faults/flip $(BUILD)/test/faults/awkward.so

$(BUILD)/test/faults/flip: %: %.o $(LIB)
	$(LINK) -o $@ $^ $(SB_LDLIBS)

# Without CFLAGS, since a sanitizer cannot be preloaded.
$(BUILD)/test/faults/awkward.so: test/faults/awkward.c | $(AFTER_SETUP)
	@mkdir -p $(@D)
	$(BRIEFLY) $(CC) -std=c11 -D_GNU_SOURCE $(WARNINGS) -fPIC -shared -o $@ $<
