# Targets: all (the default), run, check, install, uninstall, amalgamation, dist, clean. For working
# on the library: test, format, bench, abi-baseline, and the checks that .ci/run lists. Sources,
# tests, examples, benchmarks and manual pages are found by wildcard.

version_part = $(shell sed -n 's/^.define MOPT_VERSION_$(1) //p' include/maintopt.h)
MAJOR := $(call version_part,MAJOR)
VERSION := $(MAJOR).$(call version_part,MINOR).$(call version_part,PATCH)

# Only the command line can change BUILD: `clean` deletes it, and environments use the name too.
BUILD := build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
DOCDIR ?= $(PREFIX)/share/doc/maintopt
CFLAGS ?= -O2 -g

# Without contraction, answers do not depend on whether the processor has fused multiply-add.
BASE_FLAGS := -std=c11 -Iinclude -fno-math-errno -ffp-contract=off
TEST_FLAGS := -Itests -Ilib -pthread
STRICT_FLAGS := -Werror -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wcast-qual -Wformat=2 \
	-Wundef -Wvla -Wwrite-strings -Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition
# The two checks that are left out are slow, and AddressSanitizer catches what they would.
SANITIZE_FLAGS := -fsanitize=address,undefined,float-cast-overflow -fno-sanitize=null,object-size \
	-fno-sanitize-recover=all -fno-omit-frame-pointer
JOBS = $(shell getconf _NPROCESSORS_ONLN)

# `make test` alone uses every core. A -j on the command line still wins.
ifeq ($(MAKECMDGOALS) $(MAKELEVEL) $(findstring j,$(shell echo "$$MAKEFLAGS")),test 0 )
MAKEFLAGS += -j$(JOBS) $(filter --output-sync,$(addprefix --,$(.FEATURES)))
endif

objects = $(patsubst %.c,$(BUILD)/%.o,$(1))
programs = $(patsubst %.c,$(BUILD)/%,$(1))

LIB_SOURCES := $(sort $(wildcard lib/*/*.c))
AMALGAMATION := $(BUILD)/amalgamation/maintopt.c
EXPORTS := $(BUILD)/amalgamation/maintopt.def
LIB_OBJECTS := $(call objects,$(LIB_SOURCES))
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
C_FILES := $(wildcard include/*.h lib/*/*.[ch] lib/bindings/*/*.c tests/*/*.[ch]) $(EXAMPLE_SOURCES)
SCRIPTS := .ci/run $(wildcard tests/*.sh tests/*/*.sh tests/*/*/*.sh)

MACHINE := $(shell $(CC) -dumpmachine 2>/dev/null)
FOR_WINDOWS := $(filter %-mingw32 %-windows-gnu,$(MACHINE))
FOR_MACOS := $(findstring -darwin,$(MACHINE))$(findstring -macos,$(MACHINE))

# See lib/core/platform.h for why not the x87 unit.
ifneq ($(filter i386-% i486-% i586-% i686-%,$(MACHINE)),)
BASE_FLAGS += -msse2 -mfpmath=sse
endif

# LINKED is the file that -lmaintopt finds, and SONAME the one that a linked program then loads.
LIB_FLAGS := -Ilib -fPIC -fvisibility=hidden '-DMOPT_API=__attribute__((visibility("default")))'
ifdef FOR_WINDOWS
SHARED := $(BUILD)/libmaintopt-$(MAJOR).dll
LINKED := $(BUILD)/libmaintopt.dll.a
# A copy, under the name that C#, Java and Python look for.
PLAIN_DLL := $(BUILD)/maintopt.dll
# Messages use %zu, which MinGW's printf knows and that of msvcrt.dll does not.
LIB_FLAGS := -Ilib -D__USE_MINGW_ANSI_STDIO=1
else ifdef FOR_MACOS
SONAME := libmaintopt.$(MAJOR).dylib
SHARED := $(BUILD)/libmaintopt.$(VERSION).dylib
LINKED := $(BUILD)/libmaintopt.dylib
else
SONAME := libmaintopt.so.$(MAJOR)
SHARED := $(BUILD)/libmaintopt.so.$(VERSION)
LINKED := $(BUILD)/libmaintopt.so
endif

.PHONY: all run amalgamation dist clean install install-shared plain-folders uninstall check test \
	test-suites $(SUITES:=.run) test-examples test-rivals test-interface test-install test-hosts \
	sanitize test-threads distcheck test-abi test-baseline test-constants test-header test-breaks \
	abi-library abi-baseline test-builds test-clang test-musl test-aarch64 test-i686 test-windows \
	test-macos test-portable test-amalgamation test-embedding test-locales test-makefile bench \
	benches format objects lint lint-format lint-tidy lint-warnings lint-man lint-scripts lint-hosts \
	python-libraries
.DELETE_ON_ERROR:

# ---- The libraries and the examples: a C compiler is all they need ----

all: $(LINKED) $(STATIC)

$(BUILD)/%.o: %.c Makefile
	@mkdir -p $(@D)
	$(CC) $(BASE_FLAGS) $(PART_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(LIB_OBJECTS): PART_FLAGS = $(LIB_FLAGS)

ifdef FOR_WINDOWS
$(SHARED): $(LIB_OBJECTS) $(EXPORTS)
	$(CC) $(CFLAGS) -shared -static-libgcc -Wl,--out-implib,$(LINKED) $(LDFLAGS) $^ -o $@

$(PLAIN_DLL): $(SHARED)
	cp $< $@

$(LINKED): $(PLAIN_DLL)
	touch -c $@
else
ifdef FOR_MACOS
# $(call link_dylib,FOLDER,FILE): a dylib records the folder in which programs will look for it.
link_dylib = $(CC) $(CFLAGS) -dynamiclib -install_name "$(1)/$(SONAME)" \
	-compatibility_version $(basename $(VERSION)) -current_version $(VERSION) $(LDFLAGS) \
	$(LIB_OBJECTS) -o "$(2)"

$(SHARED): $(LIB_OBJECTS)
	$(call link_dylib,@rpath,$@)
else
$(SHARED): $(LIB_OBJECTS) lib/maintopt.map
	$(CC) $(CFLAGS) -shared -Wl,-soname,$(SONAME) -Wl,--version-script=lib/maintopt.map \
		$(LDFLAGS) $(LIB_OBJECTS) -lm -o $@
endif

$(LINKED): $(SHARED)
	ln -sf $(<F) $(BUILD)/$(SONAME)
	ln -sf $(SONAME) $@
endif

$(STATIC): $(LIB_OBJECTS)
	rm -f $@
	$(AR) rcs $@ $^

$(BUILD)/man/examples/fleet $(BUILD)/man/examples/fleet.o: PART_FLAGS = -pthread

$(EXAMPLES): %: %.o $(STATIC)
	$(CC) $(CFLAGS) $(PART_FLAGS) $(LDFLAGS) $^ -lm -o $@

run:
	@$(MAKE) -s $(BUILD)/man/examples/plan
	@$(BUILD)/man/examples/plan $(ARGS)

amalgamation: $(AMALGAMATION) $(EXPORTS)

$(EXPORTS): lib/maintopt.map
	@mkdir -p $(@D)
	{ echo EXPORTS; sed -n 's/^ *\(mopt_[a-z0-9_]*\);/    \1/p' $<; } >$@

$(AMALGAMATION): $(LIB_SOURCES) $(wildcard lib/*/*.h) include/maintopt.h tests/abi/amalgamate.awk
	@mkdir -p $(@D)
	cp include/maintopt.h $(@D)
	@awk -v version=$(VERSION) -f tests/abi/amalgamate.awk $(LIB_SOURCES) >$@

# What the Python package's build puts in a wheel.
PYTHON_BINDING := lib/bindings/python
SHARED_SUFFIX := $(if $(FOR_WINDOWS),dll,$(if $(FOR_MACOS),dylib,so))

python-libraries: $(SHARED)
	@mkdir -p $(BUILD)/python
	cp $< $(BUILD)/python/libmaintopt.$(SHARED_SUFFIX)
	$(CC) $(BASE_FLAGS) $(CPPFLAGS) $(CFLAGS) -fPIC -shared $(LDFLAGS) \
		$(PYTHON_BINDING)/throttle.c -lm -o $(BUILD)/python/throttle.$(SHARED_SUFFIX)

# The files that Git tracks, as they are in the work tree.
DIST := maintopt-$(VERSION)

dist: | need-git
	@mkdir -p $(BUILD)
	git ls-files --error-unmatch -z . >$(BUILD)/$(DIST).files
	tar --create --gzip --owner=0 --group=0 --numeric-owner --transform='s|^|$(DIST)/|S' \
		--file=$(BUILD)/$(DIST).tar.gz --null --files-from=$(BUILD)/$(DIST).files

clean:
	rm -rf "$(BUILD)" $(PYTHON_BINDING)/dist

# ---- Installing ----

# A page is installed once, with a link for every other name in its NAME section.
page_names = $(shell sed -n '/^\.Sh NAME/,/^\.Nd/s/^\.Nm \([^ ]*\).*/\1/p' $(1))
page_links = $(filter-out $(notdir $(1)),$(addsuffix .3,$(call page_names,$(1))))
PAGES_3 := $(filter %.3,$(PAGES))
PAGES_7 := $(filter %.7,$(PAGES))
# The examples' sources in every language, named from man/examples, and the folders that hold them.
INSTALLED_EXAMPLES := $(patsubst man/examples/%,%,$(wildcard $(foreach folder,man/examples \
	man/examples/*,$(addprefix $(folder)/,*.c *.cpp *.cs *.java *.py *.sql CMakeLists.txt))))
# The Python package takes the place of maintopt.py, which leads to it only in a checkout.
INSTALLED_EXAMPLES := $(filter-out maintopt.py,$(INSTALLED_EXAMPLES))
PYTHON_PACKAGE := $(patsubst $(PYTHON_BINDING)/%,%,$(wildcard $(PYTHON_BINDING)/maintopt/*.py \
	$(PYTHON_BINDING)/maintopt/py.typed))
EXAMPLE_FOLDERS := $(filter-out ./,$(sort $(dir $(INSTALLED_EXAMPLES) $(PYTHON_PACKAGE))))
in_examples = $(foreach name,$(1),"$(DESTDIR)$(DOCDIR)/examples/$(name)")
under_prefix = $(patsubst $(PREFIX)/%,$${prefix}/%,$(1))

# These folders go into maintopt.pc, and from there unquoted into users' command lines.
HASH := \#
UNQUOTABLE := & | ; < > ( ) * ? ' " ` \ $$ % $(HASH)
is_unquotable = $(strip $(word 2,x$(1)x) $(foreach mark,$(UNQUOTABLE),$(findstring $(mark),$(1))))

plain-folders:
	@: $(foreach name,PREFIX LIBDIR INCLUDEDIR,$(if $(call is_unquotable,$($(name))), \
		$(error $(name) must hold no space and none of $(UNQUOTABLE))))

install-shared: plain-folders all
	install -d "$(DESTDIR)$(LIBDIR)"
ifdef FOR_WINDOWS
	install -d "$(DESTDIR)$(BINDIR)"
	install -m 755 $(SHARED) $(PLAIN_DLL) "$(DESTDIR)$(BINDIR)"
	install -m 644 $(LINKED) "$(DESTDIR)$(LIBDIR)"
else
ifdef FOR_MACOS
	$(call link_dylib,$(LIBDIR),$(DESTDIR)$(LIBDIR)/$(notdir $(SHARED)))
else
	install -m 755 $(SHARED) "$(DESTDIR)$(LIBDIR)"
endif
	ln -sf $(notdir $(SHARED)) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/$(notdir $(LINKED))"
endif

install: install-shared
	install -d "$(DESTDIR)$(INCLUDEDIR)" "$(DESTDIR)$(LIBDIR)/pkgconfig" \
		"$(DESTDIR)$(MANDIR)/man3" "$(DESTDIR)$(MANDIR)/man7" "$(DESTDIR)$(DOCDIR)/examples" \
		$(call in_examples,$(EXAMPLE_FOLDERS))
	install -m 644 include/maintopt.h "$(DESTDIR)$(INCLUDEDIR)"
	install -m 644 $(STATIC) "$(DESTDIR)$(LIBDIR)"
	sed -e 's|@PREFIX@|$(PREFIX)|' -e 's|@LIBDIR@|$(call under_prefix,$(LIBDIR))|' \
		-e 's|@INCLUDEDIR@|$(call under_prefix,$(INCLUDEDIR))|' -e 's|@VERSION@|$(VERSION)|' \
		pkgconfig/maintopt.pc.in >"$(DESTDIR)$(LIBDIR)/pkgconfig/maintopt.pc"
	chmod 644 "$(DESTDIR)$(LIBDIR)/pkgconfig/maintopt.pc"
	set -e; for name in $(INSTALLED_EXAMPLES); do \
		install -m 644 man/examples/$$name $(call in_examples,$$name); done
	install -m 644 $(addprefix $(PYTHON_BINDING)/,$(PYTHON_PACKAGE)) $(call in_examples,maintopt)
	install -m 644 $(PAGES_7) "$(DESTDIR)$(MANDIR)/man7"
	install -m 644 $(PAGES_3) "$(DESTDIR)$(MANDIR)/man3"
	@set -e; cd "$(DESTDIR)$(MANDIR)/man3"; $(foreach page,$(PAGES_3), \
		$(foreach link,$(call page_links,$(page)),ln -sf $(notdir $(page)) $(link);))

# $(call remove,FOLDER,FILES)
remove = rm -f $(foreach file,$(notdir $(2)),"$(DESTDIR)$(1)/$(file)")

uninstall:
	$(call remove,$(INCLUDEDIR),maintopt.h)
	$(call remove,$(LIBDIR),$(STATIC) $(LINKED))
	$(call remove,$(if $(FOR_WINDOWS),$(BINDIR),$(LIBDIR)),$(SHARED) $(SONAME) $(PLAIN_DLL))
	$(call remove,$(LIBDIR)/pkgconfig,maintopt.pc)
	rm -f $(call in_examples,$(INSTALLED_EXAMPLES) $(PYTHON_PACKAGE) maintopt.py)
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

# A cross build names its own NM, and the EMULATOR that runs the suites.
NM ?= nm

# A program that defines __wrap_NAME gets the library's calls of NAME.
wraps = $$($(NM) $(filter %.o,$^) | sed -n 's/.* T __wrap_/-Wl,--wrap=/p')

$(SUITES): %: %.o $(SUITE_SUPPORT) $(STATIC)
	$(CC) $(CFLAGS) -pthread $(LDFLAGS) $(wraps) $^ $$(pkg-config --libs check) -lm -o $@

test: test-suites test-examples test-interface

# For packagers: a missing tool is named, not installed.
check: export MAINTOPT_NO_INSTALL = 1
check: test

# These test the methods more than the code that a compiler makes, so only `test` runs them all.
METHOD_SUITES = %_simulation %_optimum $(BUILD)/tests/rivals/%

# Enough to show that a build by another compiler, or from other sources, gives the same answers.
SAMPLE_SUITES := $(addprefix %_,reference about result families life_errors mesh quadrature \
	special fit_exact fit_hard kaplan_meier fleet_rows repair_exact slopes)
SAMPLE := ONLY='$(SAMPLE_SUITES) %_exact %_errors %_host_modes %_convolution %_fleet_formulas'

# LEFT_OUT may hold patterns of suites not to run, such as %_simulation, and ONLY of those to run.
test-suites: $(filter $(or $(ONLY),%),$(filter-out $(LEFT_OUT),$(SUITES)))
	@test -n "$^"
	@$(MAKE) --no-print-directory --keep-going $(^:=.run)

$(SUITES:=.run): %.run: %
	@$(EMULATOR) $<

# tests/examples/NAME.sh runs man/examples/NAME.c and judges what it prints.
test-examples: $(EXAMPLES)
	@set -e; for example in $^; do \
		tests/examples/$${example##*/}.sh $$example; echo "example $${example##*/}: ok"; done

# Each search against a plain rival, on many more awkward inputs than `test` draws.
RIVAL_CASES ?= 2000
RIVAL_SUITES := $(filter $(BUILD)/tests/rivals/%,$(SUITES))

test-rivals: $(RIVAL_SUITES)
	@test -n "$^"
	@RIVAL_CASES=$(RIVAL_CASES) $(MAKE) --no-print-directory --keep-going $(^:=.run)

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
	$(MAKE) BUILD=$(BUILD)/sanitize CFLAGS="-O2 -g1 $(SANITIZE_FLAGS)" LEFT_OUT='$$(METHOD_SUITES)' \
		test-suites test-examples

test-threads:
	TSAN_OPTIONS=halt_on_error=1 $(MAKE) BUILD=$(BUILD)/threads CFLAGS="-O2 -g1 -fsanitize=thread" \
		$(BUILD)/threads/tests/faults/test_threads.run

distcheck: dist
	@set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
		tar --extract --file=$(BUILD)/$(DIST).tar.gz --directory="$$work"; \
		$(MAKE) -s -C "$$work/$(DIST)" BUILD=build ONLY=%_about CFLAGS=-O0 test; \
		$(MAKE) -s -C "$$work/$(DIST)" BUILD=build test-install
	@echo "distcheck: $(DIST).tar.gz builds, runs a suite and the examples, and installs"

# ---- The binary interface ----

test-abi: test-baseline test-constants test-header test-interface test-breaks

# One compiler and no optimisation, so that the types are described alike whatever CC and CFLAGS are.
ABI_LIBRARY := $(BUILD)/abi/libmaintopt.so

abi-library: | need-gcc
	@$(MAKE) -s BUILD=$(BUILD)/abi CC=gcc CFLAGS=-g $(ABI_LIBRARY)

test-baseline: abi-library | need-abidiff
	@tests/abi/baseline.sh $(ABI_LIBRARY)

test-constants:
	@CC="$(CC)" tests/abi/constants.sh

test-header: abi-library | need-g++ need-clang
	@tests/abi/header.sh $(ABI_LIBRARY)

test-breaks: | need-abidiff need-g++ need-clang
	@MAKE="$(MAKE)" tests/abi/breaks.sh

# Run after adding a function or a constant, so that it is guarded too.
abi-baseline: abi-library | need-abidiff
	tests/abi/baseline.sh $(ABI_LIBRARY) --write
	CC="$(CC)" tests/abi/constants.sh --write

# ---- Other compilers, C libraries, processors and systems ----

# The longest first, so that no core is idle at the end.
test-builds: test-aarch64 test-amalgamation test-embedding test-windows test-macos test-i686 \
	test-clang test-musl test-portable test-locales test-makefile

# $(call toolchain,FOLDER,COMPILER,EMULATOR,MORE_CFLAGS)
toolchain = CFLAGS="-O2 $(STRICT_FLAGS) $(4)" tests/abi/toolchain.sh $(BUILD)/$(1) $(2) $(3)

test-clang: | need-clang need-pkg-config
	@MAKE="$(MAKE)" $(call toolchain,with-clang,clang)
	@$(MAKE) -s BUILD=$(BUILD)/with-clang CC=clang CFLAGS=-O2 $(SAMPLE) test-suites test-interface

test-musl: | need-pkg-config
	@tests/need.sh --packages musl-tools
	@MAKE="$(MAKE)" $(call toolchain,musl,musl-gcc,,-O0)

# Emulation is tens of times slower, so it runs the fewest suites. SAMPLE_SUITES=% runs them all.
test-aarch64: | need-pkg-config
	@tests/need.sh --packages gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user \
		libc6:arm64 check:arm64
	@MAKE="$(MAKE)" $(call toolchain,aarch64,aarch64-linux-gnu-gcc,qemu-aarch64)
	@PKG_CONFIG_LIBDIR=/usr/lib/aarch64-linux-gnu/pkgconfig $(MAKE) -s BUILD=$(BUILD)/aarch64 \
		CC=aarch64-linux-gnu-gcc NM=aarch64-linux-gnu-nm CFLAGS=-O2 EMULATOR=qemu-aarch64 \
		ONLY='$(SAMPLE_SUITES)' test-suites

test-i686: | need-pkg-config
	@tests/need.sh --packages gcc-i686-linux-gnu libc6-dev-i386-cross libc6:i386 check:i386
	@$(MAKE) -s BUILD=$(BUILD)/i686 CC=i686-linux-gnu-gcc CFLAGS="-O2 $(STRICT_FLAGS)" all
	@PKG_CONFIG_LIBDIR=/usr/lib/i386-linux-gnu/pkgconfig $(MAKE) -s BUILD=$(BUILD)/i686 \
		CC=i686-linux-gnu-gcc CFLAGS=-O1 $(SAMPLE) test-suites

test-macos:
	@tests/need.sh --packages python3 python3-venv llvm
	@MAKE="$(MAKE)" tests/abi/macos.sh $(BUILD)/macos

# MinGW's isnan and isfinite convert to float in a branch that is never taken.
test-windows: | need-pkg-config
	@tests/need.sh --packages gcc-mingw-w64-x86-64-win32 wine wine64
	@MAKE="$(MAKE)" $(call toolchain,windows,x86_64-w64-mingw32-gcc,wine,-Wno-float-conversion)

test-portable:
	@$(MAKE) -s BUILD=$(BUILD)/portable CFLAGS=-O2 CPPFLAGS=-DMOPT_PORTABLE $(SAMPLE) \
		test-suites test-examples
	@if nm $(BUILD)/portable/libmaintopt.a | grep _avx; then \
		echo "MOPT_PORTABLE left wide-vector code in" >&2; exit 1; fi

# As a host would compile it: with no path into the project.
$(BUILD)/maintopt.o: $(AMALGAMATION)
	$(CC) $(filter-out -I%,$(BASE_FLAGS)) $(CPPFLAGS) $(CFLAGS) $(STRICT_FLAGS) -c $< -o $@

test-amalgamation: $(AMALGAMATION) | need-clang
	clang -std=c11 $(STRICT_FLAGS) -fsyntax-only $<
	@$(MAKE) -s BUILD=$(BUILD)/one-file LIB_OBJECTS=$(BUILD)/one-file/maintopt.o \
		CFLAGS=-O2 CPPFLAGS=-DMO_TEST_INTERNALS $(SAMPLE) test-suites test-examples

test-embedding: $(AMALGAMATION) | need-gcc need-clang
	@tests/need.sh --packages gcc-i686-linux-gnu libc6-dev-i386-cross mingw-w64-x86-64-dev musl-tools
	@tests/abi/embedding.sh $<

test-locales: $(STATIC)
	@tests/need.sh --packages locales
	@CC="$(CC)" tests/abi/locales.sh $<

test-makefile:
	@MAKE="$(MAKE)" tests/abi/makefile.sh

# ---- Benchmarks: all of them, or BENCH=NAME for tests/bench/bench_NAME.c or .py ----

$(BENCHES:=.o) $(BENCH_SUPPORT): PART_FLAGS = $(TEST_FLAGS) $$(pkg-config --cflags gsl)
$(BENCHES:=.o) $(BENCH_SUPPORT): | need-gsl

$(BENCHES): %: %.o $(BENCH_SUPPORT) $(STATIC)
	$(CC) $(CFLAGS) -pthread $(LDFLAGS) $(wraps) $^ $$(pkg-config --libs gsl) -lm -o $@

benches: $(BENCHES)

# The forecast's rival comes from PyPI, so only running that benchmark installs it.
RELIFE := $(BUILD)/relife
$(RELIFE)/installed:
	python3 -m venv $(RELIFE)
	$(RELIFE)/bin/pip install --quiet --disable-pip-version-check relife==3.0.0
	touch $@

# Likewise numpy, for the Python package.
NUMPY := $(BUILD)/numpy
$(NUMPY)/installed:
	python3 -m venv $(NUMPY)
	$(NUMPY)/bin/pip install --quiet --disable-pip-version-check numpy==2.4.6
	touch $@

C_BENCHES = $(if $(BENCH),$(addprefix $(BUILD)/tests/bench/bench_,$(filter-out python,$(BENCH))), \
	$(BENCHES))
PYTHON_BENCH = $(if $(filter python,$(or $(BENCH),python)),tests/bench/bench_python.py)

bench: $(C_BENCHES) | $(if $(filter forecast,$(or $(BENCH),forecast)),$(RELIFE)/installed) \
		$(if $(PYTHON_BENCH),$(NUMPY)/installed $(SHARED))
	@status=0; for bench in $(C_BENCHES); do \
		RELIFE_PYTHON=$(RELIFE)/bin/python $$bench || status=1; done; \
	for bench in $(PYTHON_BENCH); do MAINTOPT_LIBRARY=$(SHARED) PYTHONPATH=$(PYTHON_BINDING) \
		$(NUMPY)/bin/python -B $$bench || status=1; done; exit $$status

# ---- Linters ----

lint: lint-format lint-hosts lint-warnings lint-tidy lint-man lint-scripts

format: | need-clang-format
	clang-format -i $(C_FILES)

lint-format: | need-clang-format
	@clang-format --dry-run --Werror $(C_FILES)

objects: $(OBJECTS)

# The warnings that need the optimiser come from test-builds, which is as strict with the library.
lint-warnings: | need-gcc need-clang
	$(MAKE) -s BUILD=$(BUILD)/gcc CC=gcc CFLAGS="$(STRICT_FLAGS)" objects
	$(MAKE) -s BUILD=$(BUILD)/clang CC=clang CFLAGS="$(STRICT_FLAGS) \
		-Wno-gnu-zero-variadic-macro-arguments" objects

TIDIED := $(addsuffix .tidy,$(filter %.c,$(C_FILES)))
.PHONY: $(TIDIED)

lint-tidy: | need-clang-tidy need-check need-gsl
	@$(MAKE) -s --keep-going $(if $(findstring jobserver,$(MAKEFLAGS)),,-j$(JOBS)) $(TIDIED)

$(TIDIED): %.tidy:
	@clang-tidy --quiet $* -- $(BASE_FLAGS) $(TEST_FLAGS) -fno-caret-diagnostics \
		$$(pkg-config --cflags check gsl)

lint-man: | need-mandoc
	mandoc -T lint -W warning $(PAGES)

lint-scripts: | need-shellcheck
	shellcheck $(SCRIPTS)

lint-hosts:
	@status=0; for linter in $(wildcard tests/ffi/lint/*.sh); do $$linter || status=1; done; \
		exit $$status

-include $(OBJECTS:.o=.d)
