# qubopipe. `make` builds the tools into build/bin; README.md lists the other targets.

BUILD ?= build
CFLAGS ?= -O2 -g
PREFIX ?= /usr/local
export PREFIX DESTDIR
VERSION := $(shell sed -n 's/.*QUBOPIPE_VERSION "\(.*\)"/\1/p' lib/core/base/version.h)

# Results must not depend on the CPU, so the compiler may not fuse or reorder arithmetic. The
# semidefinite kernels are the exception: they only propose what is then proven apart from them.
PROJECT_FLAGS := -std=c11 -D_GNU_SOURCE -Ilib -pthread -ffp-contract=off -fno-math-errno \
                 -fno-trapping-math -ftree-vectorize
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
# Only the tools that use a library end up linked to it.
LIBRARIES := -Wl,--as-needed -lcholmod -lopenblas -lyaml -llzma -lbz2 -lzstd -lminizip -lz -lm

LIB_SOURCES := $(wildcard lib/*/*/*.c)
TOOL_SOURCES := $(wildcard tools/*.c)
UNIT_SOURCES := $(wildcard tests/unit/*.c)
FUZZ_SOURCES := $(wildcard tests/fuzz/*.c)
C_SOURCES := $(LIB_SOURCES) $(TOOL_SOURCES) $(UNIT_SOURCES) $(FUZZ_SOURCES) tests/bench/kernels.c
C_HEADERS := $(wildcard lib/*/*/*.h tests/*/*.h)
SHELL_SOURCES := .ci/run $(wildcard tools/scripts/*.sh pipelines/*.sh examples/*.sh examples/*/*.sh \
                   $(foreach end,sh bash bats,tests/*.$(end) tests/*/*.$(end)))

OBJECTS := $(C_SOURCES:%.c=$(BUILD)/obj/%.o)
ARCHIVE := $(BUILD)/libqubopipe.a
TOOLS := $(TOOL_SOURCES:tools/%.c=$(BUILD)/bin/%)
MANUAL := $(TOOL_SOURCES:tools/%.c=$(BUILD)/man/%.1) $(TOOL_SOURCES:tools/%.c=$(BUILD)/completions/%) \
          $(BUILD)/man/qubopipe-stream.5 $(BUILD)/man/qubopipe-pipeline.5
UNITS := $(UNIT_SOURCES:tests/unit/%.c=$(BUILD)/unit/%)

# A file named *_avx2.c or *_avx512.c holds kernels that run only where the CPU has them.
X86 = $(findstring x86_64,$(shell $(CC) -dumpmachine))
AVX2_FLAGS := -mavx2 -mfma -mpopcnt
AVX512_FLAGS := $(AVX2_FLAGS) -mavx512f -mavx512bw -mavx512dq -mavx512vl
isa_flags = $(if $(filter %_avx2.c,$1),$(if $(X86),$(AVX2_FLAGS) $(KERNEL_CFLAGS))) \
            $(if $(filter %_avx512.c,$1),$(if $(X86),$(AVX512_FLAGS) $(KERNEL_CFLAGS))) \
            $(if $(filter lib/prove/sdp/kernels_%,$1),-ffp-contract=fast)

# With -j, the other goals on the command line must wait until `setup` has installed their tools.
AFTER_SETUP := $(filter setup setup-lint,$(MAKECMDGOALS))

# These suites, each a folder of tests/, drive other programs, which `setup.sh NAME` installs.
OUTSIDE_TESTS := test-slurm test-interop test-browser test-package

.PHONY: all setup setup-lint demo manual install uninstall dist deb test test-sanitize test-threads \
        test-programs sanitized-programs $(OUTSIDE_TESTS) fuzz lint format bench clean
.DELETE_ON_ERROR:
.SECONDARY: $(OBJECTS)

all: $(TOOLS)

setup:
	@sh tools/scripts/setup.sh build

setup-lint: setup
	@sh tools/scripts/setup.sh lint

$(BUILD)/obj/%.o: %.c Makefile | $(AFTER_SETUP)
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(PROJECT_FLAGS) $(if $(filter tests/%,$<),-Wall,$(WARNINGS)) $(CPPFLAGS) $(CFLAGS) \
	  $(call isa_flags,$<) -MMD -MP -c $< -o $@

$(ARCHIVE): $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
	@rm -f $@
	@$(AR) qcs $@ $^

define link
@mkdir -p $(@D)
@echo "LD $@"
@$(CC) -pthread $(CFLAGS) $(LDFLAGS) $^ $(LIBRARIES) $(LDLIBS) -o $@
endef

$(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(ARCHIVE)
	$(link)

# A tool takes only the objects that it needs, which would hide a name that is defined twice.
$(BUILD)/whole-library: $(BUILD)/obj/tools/qgen.o $(LIB_SOURCES:%.c=$(BUILD)/obj/%.o)
	$(link)

$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(ARCHIVE)
	$(link)

$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(ARCHIVE)
	$(link)

$(BUILD)/fuzz/%: $(BUILD)/obj/tests/fuzz/%.o $(ARCHIVE)
	$(link)

# The commands are echoed as a user would type them.
demo: export PATH := $(abspath $(BUILD))/bin:$(PATH)
demo: all
	@mkdir -p $(BUILD)/demo
	@sed -n '1,/^Maximize/s/^\\ //p' examples/festival.lp
	@echo
	qread examples/festival.lp | qtabu-goal --count 5 --min-distance 7 | \
	  qbnb --proof | qcheck --strict -o $(BUILD)/demo/festival.qst.gz
	qreport $(BUILD)/demo/festival.qst.gz --html -o $(BUILD)/demo/festival.html
	qreport $(BUILD)/demo/festival.qst.gz
	@echo
	@echo "The report with plots is $(abspath $(BUILD)/demo/festival.html)"

$(BUILD)/man/%.1: docs/man/%.md $(BUILD)/bin/% tools/scripts/manpage.awk
	@mkdir -p $(@D)
	@awk -v frame='$(BUILD)/bin/$* --help=man' -f tools/scripts/manpage.awk $< >$@

$(BUILD)/man/qubopipe-%.5: formats/%.md tools/scripts/manpage.awk
	@mkdir -p $(@D)
	@awk -v name=qubopipe-$* -v version=$(VERSION) -f tools/scripts/manpage.awk $< >$@

$(BUILD)/completions/%: $(BUILD)/bin/%
	@mkdir -p $(@D)
	@$< --help=bash >$@

manual: $(MANUAL)

install: all manual
install uninstall:
	@sh tools/scripts/install.sh $@ $(BUILD)

TARBALL := $(BUILD)/qubopipe-$(VERSION).tar.gz
dist:
	@mkdir -p $(BUILD)
	@tar -czf $(TARBALL).part --sort=name --owner=0 --group=0 --numeric-owner \
	  --exclude=__pycache__ --exclude=.qpipe --exclude=results \
	  --transform='s,^,qubopipe-$(VERSION)/,' .ci .clang-format .clang-tidy .gitignore \
	  Makefile README.md docs examples formats lib pipelines tests tools
	@mv $(TARBALL).part $(TARBALL)
	@echo $(abspath $(TARBALL))

deb: all manual
	@sh tools/scripts/setup.sh deb
	@sh tools/scripts/deb.sh $(BUILD) $(VERSION)

test-programs: all $(UNITS) $(BUILD)/whole-library

test: test-programs
	@bash tests/run.sh $(BUILD) tests

$(OUTSIDE_TESTS): test-%: all
	@sh tools/scripts/setup.sh $*
	@bash tests/run.sh $(BUILD) tests/$*

fuzz:
	@sh tools/scripts/setup.sh fuzz
	@$(MAKE) --no-print-directory $(FUZZ_SOURCES:tests/%.c=$(BUILD)/fuzzing/%) BUILD=$(BUILD)/fuzzing \
	  CPPFLAGS=-DQUBOPIPE_COSTLY_ASSERTIONS \
	  CC=clang CFLAGS='-O1 -g -fsanitize=fuzzer-no-link $(SANITIZERS)' LDFLAGS=-fsanitize=fuzzer
	@bash tests/fuzz/run.sh $(BUILD)/fuzzing

# Checks of use after scope would keep the kernels' vectors out of registers.
SANITIZERS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all \
              -fno-sanitize-address-use-after-scope
# UBSan checks vectors lane by lane, some 20 times slower, so it checks the kernels' templates in
# their portable form only.
SANITIZED_BUILD = BUILD=$(BUILD)/sanitize CPPFLAGS=-DQUBOPIPE_COSTLY_ASSERTIONS \
  CFLAGS='-O1 -g1 -fno-omit-frame-pointer $(SANITIZERS)' KERNEL_CFLAGS='-O2 -fno-sanitize=undefined' \
  LDFLAGS='$(LDFLAGS) $(STATIC_SANITIZERS)'
# The tests start thousands of tools, which is quicker with these linked in. Clang does so unasked.
STATIC_SANITIZERS = $(if $(findstring clang,$(shell $(CC) --version)),,-static-libasan -static-libubsan)

sanitized-programs: | $(AFTER_SETUP)
	@$(MAKE) --no-print-directory test-programs $(SANITIZED_BUILD)

test-sanitize: | $(AFTER_SETUP)
	@QUBOPIPE_SANITIZED=1 $(MAKE) --no-print-directory test $(SANITIZED_BUILD)

test-threads: | $(AFTER_SETUP)
	@QUBOPIPE_SANITIZED=1 QUBOPIPE_FILTER='thread' $(MAKE) --no-print-directory test \
	  CPPFLAGS=-DQUBOPIPE_COSTLY_ASSERTIONS \
	  BUILD=$(BUILD)/threads CFLAGS='-O1 -g1 -fsanitize=thread' UNITS=$(BUILD)/threads/unit/checkpoints

# How far clang-tidy's analyser follows the paths of a function. Its own default, 225000, takes
# many times as long.
ANALYZER_STEPS ?= 4000
LINT_STAMPS := $(C_SOURCES:%.c=$(BUILD)/lint/%.ok)

$(BUILD)/lint/%.ok: %.c .clang-tidy | $(AFTER_SETUP)
	@mkdir -p $(@D)
	@echo "LINT $<"
	@$(CC) $(PROJECT_FLAGS) $(if $(filter tests/%,$<),,$(WARNINGS) -Werror) $(call isa_flags,$<) \
	  -fsyntax-only -MMD -MP -MT $@ -MF $(@:.ok=.d) $<
	@clang-tidy --quiet $< -- $(PROJECT_FLAGS) $(call isa_flags,$<) \
	  -Xclang -analyzer-config -Xclang max-nodes=$(ANALYZER_STEPS) 2>$@.log || { cat $@.log; exit 1; }
	@touch $@

lint: $(LINT_STAMPS)
	@echo "FORMAT, SHELL, LAYERS, PYTHON"
	@clang-format --dry-run --Werror $(C_SOURCES) $(C_HEADERS)
	@shellcheck -x $(SHELL_SOURCES)
	@bash tests/layers.sh
	@pyflakes3 tests examples/*.py

format:
	@clang-format -i $(C_SOURCES) $(C_HEADERS)

# docs/benchmarks.md explains the variables that name the data, the peers and the suites.
PYTHON ?= python3
bench: all $(BUILD)/bench/kernels
	@$(PYTHON) -B tests/bench/run.py $(BUILD)/bin

clean:
	rm -rf $(BUILD)

-include $(OBJECTS:.o=.d) $(LINT_STAMPS:.ok=.d)
