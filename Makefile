# Subband. `make help` lists the targets.

VERSION := 1.0.0
BUILD ?= build
BIN ?= bin
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
OBJCOPY ?= $(shell $(CC) -print-prog-name=objcopy)
PREFIX ?= /usr/local
ZSH_FUNCTIONS ?= share/zsh/site-functions

LIBRARIES := fftw3f libxxhash jansson cairo sndfile
BUILD_PACKAGES := gcc libc6-dev pkg-config libfftw3-dev libxxhash-dev libjansson-dev libcairo2-dev \
    libsndfile1-dev fonts-dejavu-core
TEST_PACKAGES := bats parallel jq python3-numpy python3-scipy python3-venv sox iverilog tmux \
    libxml2-utils procps zsh dpkg-dev git
WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla \
    -Wformat=2 -Wno-format-nonliteral -Wundef -Wno-missing-field-initializers
# Unasked fusing of a * b + c would make a result depend on how a loop happened to be cut.
SB_CFLAGS = -std=c11 -pthread -ffp-contract=off -fno-math-errno -fPIC -fno-semantic-interposition \
    $(WARNINGS) $(CFLAGS)
SB_CPPFLAGS = -Ilib -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DSB_VERSION='"$(VERSION)"' \
    $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(LIBRARIES))) $(CPPFLAGS)
SB_LDLIBS = -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(LIBRARIES)) -lm $(LDLIBS)
# Each step prints only the name of what it makes, or with V=1 its command.
BRIEFLY = $(if $(V),,@$(if $(findstring s,$(firstword -$(MAKEFLAGS))),,echo '  $@';))
COMPILE = $(BRIEFLY) $(CC) $(SB_CPPFLAGS) $(SB_CFLAGS) -MMD -MP
LINK = $(BRIEFLY) $(CC) $(SB_CFLAGS) $(LDFLAGS)

MACHINE := $(firstword $(subst -, ,$(shell $(CC) -dumpmachine 2>/dev/null || uname -m)))
PATHS_x86_64 := avx2 avx512
PATHS_aarch64 := neon
PATHS := $(PATHS_$(MACHINE))
FLAGS_avx2 := -mavx2 -mfma
FLAGS_avx512 := -mavx512f -mavx512bw -mavx512dq -mavx512vl -mfma -mprefer-vector-width=512
# With these, GCC orders a butterfly's steps so that fewer values spill from the registers.
SCHEDULING := -fschedule-insns -fsched-pressure
$(PATHS:%=$(BUILD)/lib/kernel/dft_vector.%.o): SB_CFLAGS += \
    $(shell $(CC) -Werror $(SCHEDULING) -E - </dev/null >/dev/null 2>&1 && echo $(SCHEDULING))

TOOLS := $(filter-out subband,$(sort $(basename $(notdir $(wildcard cmd/*.c)))))
VECTOR_SOURCES := $(wildcard lib/kernel/*_vector.c)
LIB_SOURCES := $(filter-out $(VECTOR_SOURCES) lib/cli/main.c,$(wildcard lib/*/*.c))
LIB_OBJECTS := $(LIB_SOURCES:%.c=$(BUILD)/%.o) \
    $(foreach path,$(PATHS),$(VECTOR_SOURCES:%.c=$(BUILD)/%.$(path).o))
LIB := $(BUILD)/libsubband.a
PUBLIC_LIB := $(BUILD)/public/libsubband.a
PROGRAMS := $(TOOLS:%=$(BIN)/%) $(BIN)/subband
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard test/unit/*.c))
symbol = tool_$(subst -,_,$1)

.PHONY: all setup demo install uninstall dist deb units check check-install check-interop verify \
    clean help
.SECONDARY:
.DELETE_ON_ERROR:
ifeq ($(MAKELEVEL)$(filter clean,$(MAKECMDGOALS))$(filter -j%,$(MAKEFLAGS)),0)
MAKEFLAGS += -j$(shell nproc 2>/dev/null || echo 1)
endif
# In `make setup ...`, the rest waits for it.
AFTER_SETUP := $(filter setup,$(MAKECMDGOALS))

all: $(PROGRAMS) $(PUBLIC_LIB) ## build the tools into bin/

$(BUILD)/%.o: %.c | $(AFTER_SETUP)
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

define vector_rule
$$(BUILD)/%.$1.o: %.c | $$(AFTER_SETUP)
	@mkdir -p $$(@D)
	$$(COMPILE) -O3 $$(FLAGS_$1) -c -o $$@ $$<
endef
$(foreach path,$(PATHS),$(eval $(call vector_rule,$(path))))

$(LIB): $(LIB_OBJECTS)
	@rm -f $@
	@$(AR) rcs $@ $^

# One object with what subband.h needs, in which every other name is local.
$(PUBLIC_LIB): $(filter $(BUILD)/lib/public/%,$(LIB_OBJECTS)) $(LIB)
	@mkdir -p $(@D)
	$(BRIEFLY) $(CC) -r -nostdlib -o $(@D)/subband.o $^
	@$(OBJCOPY) --wildcard --keep-global-symbol='subband_*' $(@D)/subband.o
	@$(AR) rcs $@ $(@D)/subband.o

$(TOOLS:%=$(BUILD)/main/%.o): $(BUILD)/main/%.o: lib/cli/main.c | $(AFTER_SETUP)
	@mkdir -p $(@D)
	$(COMPILE) -DSB_TOOL=$(call symbol,$*) -c -o $@ $<

$(BIN)/%: $(BUILD)/main/%.o $(BUILD)/cmd/%.o $(LIB)
	@mkdir -p $(@D)
	$(LINK) -o $@ $(filter %.o,$^) $(LIB) $(SB_LDLIBS)

TOOL_LIST = -DSB_TOOLS='$(foreach tool,$(TOOLS),X($(call symbol,$(tool))))'
$(BUILD)/cmd/subband.o: SB_CPPFLAGS += $(TOOL_LIST)
$(BUILD)/cmd/subband.o: $(TOOLS:%=cmd/%.c)

$(BIN)/subband: $(BUILD)/cmd/subband.o $(TOOLS:%=$(BUILD)/cmd/%.o) $(LIB)
	@mkdir -p $(@D)
	$(LINK) -o $@ $^ $(SB_LDLIBS)

$(UNIT_TESTS): %: %.o $(LIB)
	$(LINK) -o $@ $^ $(SB_LDLIBS)

units: $(UNIT_TESTS)

ONLY_BUILDING := $(and $(filter-out setup,$(MAKECMDGOALS)),$(if $(filter check% verify bench,$(MAKECMDGOALS)),,yes))
setup: ## install the Debian packages that are missing, or list them elsewhere
	@.ci/packages $(BUILD_PACKAGES) $(if $(ONLY_BUILDING),,$(TEST_PACKAGES)) \
	    $(if $(filter bench,$(MAKECMDGOALS)),$(BENCH_PACKAGES)) $(if $(filter deb,$(MAKECMDGOALS)),dpkg-dev)

demo: all ## show a spectrum
	@cd $(BIN) && ./wg --preset apertif --tone 100M:0.3 --noise 0.1 --duration 10ms | \
	    ./pfs --preset apertif | ./fft --pair | ./separate | ./detect --integrate all | ./sb-plot

TO = $(DESTDIR)$(PREFIX)
PAGES := $(notdir $(wildcard man/*.[1-8]))
page_path = share/man/man$(subst .,,$(suffix $1))/$1
PKG_CONFIG_FILE := lib/pkgconfig/subband.pc
BASH_FILE := share/bash-completion/completions/subband
ZSH_FILE := $(ZSH_FUNCTIONS)/_subband
put = install -D -m 644 $1 "$(TO)/$2"

install: all ## install under PREFIX (/usr/local), staged in DESTDIR if that is set
	@install -d "$(TO)/bin" "$(TO)/libexec/subband"
	@install -m 755 $(PROGRAMS) "$(TO)/libexec/subband"
	@ln -sfn ../libexec/subband/subband "$(TO)/bin/subband"
	@$(foreach page,$(PAGES),$(call put,man/$(page),$(call page_path,$(page))) &&) true
	@$(call put,lib/subband.h,include/subband.h)
	@$(call put,$(PUBLIC_LIB),lib/libsubband.a)
	@{ echo "prefix=$(PREFIX)" | sed 's/ /\\ /g'; sed 's/@VERSION@/$(VERSION)/' lib/public/subband.pc.in; } | \
	    $(call put,/dev/stdin,$(PKG_CONFIG_FILE))
	@$(BIN)/subband completion bash | $(call put,/dev/stdin,$(BASH_FILE))
	@$(BIN)/subband completion zsh | $(call put,/dev/stdin,$(ZSH_FILE))
	@echo "Installed Subband $(VERSION) in $(TO)"

uninstall: ## remove what install put there
	@rm -f $(patsubst %,"$(TO)/%",bin/subband $(addprefix libexec/subband/,subband $(TOOLS)) \
	    $(foreach page,$(PAGES),$(call page_path,$(page))) include/subband.h lib/libsubband.a \
	    $(PKG_CONFIG_FILE) $(BASH_FILE) $(ZSH_FILE))
	@[ ! -d "$(TO)/libexec/subband" ] || rmdir "$(TO)/libexec/subband"

dist: ## pack the last commit as build/subband-VERSION.tar.gz
	@mkdir -p $(BUILD)
	git archive --prefix=subband-$(VERSION)/ -o $(BUILD)/subband-$(VERSION).tar.gz HEAD

deb: all ## make a Debian package in build/
	@rm -rf $(BUILD)/deb
	@$(MAKE) -s install DESTDIR=$(BUILD)/deb/debian/subband PREFIX=/usr \
	    ZSH_FUNCTIONS=share/zsh/vendor-completions
	@.ci/deb $(BUILD)/deb $(VERSION)

TESTED = SUBBAND_BIN=$(abspath $(BIN)) SUBBAND_BUILD=$(abspath $(BUILD)) \
    SUBBAND_CC='$(CC) $(CFLAGS) $(LDFLAGS)'

check: all units ## run the tests; TESTS names some files of them
	@$(TESTED) test/run $(TESTS)

check-install: ## build a clone of the last commit, install it, and use it without the clone
	@test/run test/install/*.bats

$(BUILD)/interop/installed: test/interop/requirements.txt | $(AFTER_SETUP)
	python3 -m venv $(@D)
	$(@D)/bin/pip install --quiet --disable-pip-version-check -r $<
	@touch $@

check-interop: all $(BUILD)/interop/installed ## have other people's readers judge our files
	@$(TESTED) SUBBAND_PYTHON=$(abspath $(BUILD))/interop/bin/python test/run test/interop/*.bats

verify: all ## measure each instrument against its published figures
	@$(TESTED) SUBBAND_PYTHON=$${SUBBAND_PYTHON:-/usr/bin/python3} test/verify/run

-include test/*/*.mk

help: ## list these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1|/p' $(filter Makefile %.mk,$(MAKEFILE_LIST)) |\
	    awk -F'|' '{ printf "%-15s %s\n", $$1, $$2 }'

# For .ci/lint.
print-%:
	@printf '%s\n' $($*)

clean: ## remove everything that was built
	rm -rf $(BUILD) $(BIN)

-include $(wildcard $(patsubst %,$(BUILD)/%/*.d,cmd main lib/* test/*))
