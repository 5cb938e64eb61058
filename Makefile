# Targets: all (the default), run, install, uninstall, clean; and for working on the library
# test, test-install, sanitize, lint, format, bench. Sources, tests, examples, benchmarks and
# manual pages are found by wildcard.

version_part = $(shell sed -n 's/^.define MOPT_VERSION_$(1) //p' include/maintopt.h)
MAJOR := $(call version_part,MAJOR)
VERSION := $(MAJOR).$(call version_part,MINOR).$(call version_part,PATCH)
SONAME := libmaintopt.so.$(MAJOR)

BUILD ?= build
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
DOCDIR ?= $(PREFIX)/share/doc/maintopt
CFLAGS ?= -O2 -g

# Without contraction, answers do not depend on whether the processor has fused multiply-add.
BASE_FLAGS := -std=c11 -Iinclude -fno-math-errno -ffp-contract=off
LIB_FLAGS := -Ilib -fPIC -fvisibility=hidden '-DMOPT_API=__attribute__((visibility("default")))'
TEST_FLAGS := -Itests -Ilib -pthread
STRICT_FLAGS := -Werror -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wcast-qual -Wformat=2 \
	-Wundef -Wvla -Wwrite-strings -Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition
SANITIZE_FLAGS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all \
	-fno-omit-frame-pointer
JOBS = $(shell getconf _NPROCESSORS_ONLN)

objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
programs = $(patsubst %.c,$(BUILD)/%,$(1))

LIB_OBJECTS := $(call objects,$(wildcard lib/*/*.c))
SHARED := $(BUILD)/libmaintopt.so.$(VERSION)
STATIC := $(BUILD)/libmaintopt.a
EXAMPLE_SOURCES := $(wildcard man/examples/*.c)
EXAMPLES := $(call programs,$(EXAMPLE_SOURCES))
SUITES := $(call programs,$(wildcard tests/*/test_*.c))
SUITE_SUPPORT := $(call objects,$(wildcard tests/support/*.c))
BENCHES := $(call programs,$(wildcard tests/bench/bench_*.c))
BENCH_SUPPORT := $(call objects,$(filter-out tests/bench/bench_%,$(wildcard tests/bench/*.c)))
OBJECTS := $(LIB_OBJECTS) $(SUITE_SUPPORT) $(BENCH_SUPPORT) \
	$(addsuffix .o,$(EXAMPLES) $(SUITES) $(BENCHES))
PAGES := $(wildcard man/*.[37])
C_FILES := $(wildcard include/*.h lib/*/*.[ch] tests/*/*.[ch]) $(EXAMPLE_SOURCES)
SCRIPTS := .ci/run $(wildcard tests/*.sh tests/*/*.sh tests/*/*/*.sh)

.PHONY: all run install uninstall clean objects test test-suites test-examples test-interface \
	test-install sanitize bench benches format lint lint-format lint-tidy lint-warnings lint-man \
	lint-scripts lint-hosts test-hosts
.DELETE_ON_ERROR:

# ---- The libraries and the examples: a C compiler is all they need ----

all: $(BUILD)/libmaintopt.so $(STATIC)

$(BUILD)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(BASE_FLAGS) $(PART_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(LIB_OBJECTS): PART_FLAGS = $(LIB_FLAGS)

$(SHARED): $(LIB_OBJECTS) lib/maintopt.map
	$(CC) $(CFLAGS) -shared -Wl,-soname,$(SONAME) -Wl,--version-script=lib/maintopt.map \
		$(LDFLAGS) $(LIB_OBJECTS) -lm -o $@

$(BUILD)/libmaintopt.so: $(SHARED)
	ln -sf $(<F) $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $@

$(STATIC): $(LIB_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/man/examples/fleet $(BUILD)/man/examples/fleet.o: PART_FLAGS = -pthread

$(EXAMPLES): %: %.o $(STATIC)
	$(CC) $(CFLAGS) $(PART_FLAGS) $(LDFLAGS) $^ -lm -o $@

run:
	@$(MAKE) -s $(BUILD)/man/examples/plan
	@$(BUILD)/man/examples/plan $(ARGS)

clean:
	rm -rf $(BUILD)

# ---- Installing ----

# A page is installed once, with a link for every other name in its NAME section.
page_names = $(shell sed -n '/^\.Sh NAME/,/^\.Nd/s/^\.Nm \([^ ]*\).*/\1/p' $(1))
page_links = $(filter-out $(notdir $(1)),$(addsuffix .3,$(call page_names,$(1))))
PAGES_3 := $(filter %.3,$(PAGES))
PAGES_7 := $(filter %.7,$(PAGES))
# The examples' sources in every language, named from man/examples, and the folders that hold them.
INSTALLED_EXAMPLES := $(patsubst man/examples/%,%,$(wildcard $(foreach folder,man/examples \
	man/examples/*,$(addprefix $(folder)/,*.c *.cpp *.cs *.java *.py *.sql CMakeLists.txt))))
EXAMPLE_FOLDERS := $(filter-out ./,$(sort $(dir $(INSTALLED_EXAMPLES))))
in_examples = $(foreach name,$(1),"$(DESTDIR)$(DOCDIR)/examples/$(name)")
under_prefix = $(patsubst $(PREFIX)/%,$${prefix}/%,$(1))

install: all
	install -d "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig" \
		"$(DESTDIR)$(MANDIR)/man3" "$(DESTDIR)$(MANDIR)/man7" "$(DESTDIR)$(DOCDIR)/examples" \
		$(call in_examples,$(EXAMPLE_FOLDERS))
	install -m 644 include/maintopt.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(STATIC) "$(DESTDIR)$(LIBDIR)"
	install -m 755 $(SHARED) "$(DESTDIR)$(LIBDIR)"
	ln -sf $(notdir $(SHARED)) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libmaintopt.so"
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(call under_prefix,$(LIBDIR))|' \
		-e 's|@INCLUDEDIR@|$(call under_prefix,$(INCLUDEDIR))|' -e 's|@VERSION@|$(VERSION)|' \
		pkgconfig/maintopt.pc.in >"$(DESTDIR)$(LIBDIR)/pkgconfig/maintopt.pc"
	chmod 644 "$(DESTDIR)$(LIBDIR)/pkgconfig/maintopt.pc"
	set -e; for name in $(INSTALLED_EXAMPLES); do \
		install -m 644 man/examples/$$name $(call in_examples,$$name); done
	install -m 644 $(PAGES_7) "$(DESTDIR)$(MANDIR)/man7"
	install -m 644 $(PAGES_3) "$(DESTDIR)$(MANDIR)/man3"
	@set -e; cd "$(DESTDIR)$(MANDIR)/man3"; $(foreach page,$(PAGES_3), \
		$(foreach link,$(call page_links,$(page)),ln -sf $(notdir $(page)) $(link);))

# $(call remove,FOLDER,FILES)
remove = rm -f $(foreach file,$(notdir $(2)),"$(DESTDIR)$(1)/$(file)")

uninstall:
	$(call remove,$(INCLUDEDIR),maintopt.h)
	$(call remove,$(LIBDIR),$(STATIC) $(SHARED) $(SONAME) libmaintopt.so)
	$(call remove,$(LIBDIR)/pkgconfig,maintopt.pc)
	rm -f $(call in_examples,$(INSTALLED_EXAMPLES))
	$(call remove,$(MANDIR)/man7,$(PAGES_7))
	@$(call remove,$(MANDIR)/man3,$(foreach page,$(PAGES_3),$(page) $(call page_links,$(page))))
	@rmdir $(call in_examples,$(EXAMPLE_FOLDERS)) "$(DESTDIR)$(DOCDIR)/examples" \
		"$(DESTDIR)$(DOCDIR)" 2>/dev/null || true

# ---- Tests ----

# need-TOOL installs the tool if it is missing.
need-%:
	@tests/need.sh $*

$(SUITES:=.o) $(SUITE_SUPPORT): PART_FLAGS = $(TEST_FLAGS) $$(pkg-config --cflags check)
$(SUITES:=.o) $(SUITE_SUPPORT): | need-check

# A program that defines __wrap_NAME gets the library's calls of NAME.
wraps = $$(nm $(filter %.o,$^) | sed -n 's/.* T __wrap_/-Wl,--wrap=/p')

$(SUITES): %: %.o $(SUITE_SUPPORT) $(STATIC)
	$(CC) $(CFLAGS) -pthread $(LDFLAGS) $(wraps) $^ $$(pkg-config --libs check) -lm -o $@

test: test-suites test-examples test-interface

test-suites: $(SUITES)
	@test -n "$^"
	@status=0; for suite in $^; do $$suite || status=1; done; exit $$status

# tests/examples/NAME.sh runs man/examples/NAME.c and judges what it prints.
test-examples: $(EXAMPLES)
	@set -e; for example in $^; do \
		tests/examples/$${example##*/}.sh $$example; echo "example $${example##*/}: ok"; done

test-interface: all
	@CC="$(CC)" tests/abi/interface.sh $(SHARED)

test-install: all | need-pkg-config need-man
	@MAKE="$(MAKE)" CC="$(CC)" tests/abi/install.sh

# Each tests/ffi/NAME.sh calls the installed library from another language; HOST=NAME picks one.
HOST_TESTS = $(if $(filter command line,$(origin HOST)),tests/ffi/$(HOST).sh,$(wildcard tests/ffi/*.sh))

test-hosts: all
	@test -n "$(HOST_TESTS)"
	@set -e; prefix=$$(mktemp -d); trap 'rm -rf "$$prefix"' EXIT; \
		$(MAKE) -s install PREFIX="$$prefix"; \
		status=0; for host in $(HOST_TESTS); do $$host "$$prefix" || status=1; done; exit $$status

sanitize:
	$(MAKE) BUILD=$(BUILD)/sanitize CFLAGS="-O1 -g $(SANITIZE_FLAGS)" test-suites test-examples

# ---- Benchmarks: all of them, or BENCH=NAME for tests/bench/bench_NAME.c ----

$(BENCHES:=.o) $(BENCH_SUPPORT): PART_FLAGS = $(TEST_FLAGS) $$(pkg-config --cflags gsl)
$(BENCHES:=.o) $(BENCH_SUPPORT): | need-gsl

$(BENCHES): %: %.o $(BENCH_SUPPORT) $(STATIC)
	$(CC) $(CFLAGS) -pthread $(LDFLAGS) $(wraps) $^ $$(pkg-config --libs gsl) -lm -o $@

benches: $(BENCHES)

bench: $(if $(BENCH),$(BENCH:%=$(BUILD)/tests/bench/bench_%),$(BENCHES))
	@status=0; for bench in $^; do $$bench || status=1; done; exit $$status

# ---- Linters ----

lint: lint-format lint-warnings lint-tidy lint-man lint-scripts lint-hosts

format: | need-clang-format
	clang-format -i $(C_FILES)

lint-format: | need-clang-format
	@clang-format --dry-run --Werror $(C_FILES)

objects: $(OBJECTS)

lint-warnings: | need-gcc need-clang
	$(MAKE) -s BUILD=$(BUILD)/gcc CC=gcc CFLAGS="-O2 $(STRICT_FLAGS)" objects
	$(MAKE) -s BUILD=$(BUILD)/clang CC=clang CFLAGS="$(STRICT_FLAGS) \
		-Wno-gnu-zero-variadic-macro-arguments" objects
	clang -x c++ -std=c++11 -Werror -Wall -Wextra -Wpedantic -fsyntax-only include/maintopt.h

lint-tidy: | need-clang-tidy need-check need-gsl
	@printf '%s\n' $(filter %.c,$(C_FILES)) | xargs -P $(JOBS) -I{} clang-tidy --quiet {} -- \
		$(BASE_FLAGS) $(TEST_FLAGS) -fno-caret-diagnostics $$(pkg-config --cflags check gsl)

lint-man: | need-mandoc
	mandoc -T lint -W warning $(PAGES)

lint-scripts: | need-shellcheck
	shellcheck $(SCRIPTS)

lint-hosts:
	@status=0; for linter in $(wildcard tests/ffi/lint/*.sh); do $$linter || status=1; done; \
		exit $$status

-include $(OBJECTS:.o=.d)
