CARGO ?= cargo
PYTHON ?= python3
PREFIX ?= /usr/local
LIBDIR ?= lib
INCLUDEDIR ?= include
VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# macOS is untested. Windows has only the CMake build.
ifeq ($(shell uname -s),Darwin)
BUILT := libhullwright.dylib
SONAME := libhullwright.0.dylib
ORIGIN := @loader_path
SEAL := cp
else
BUILT := libhullwright.so
SONAME := libhullwright.so.0
ORIGIN := $$ORIGIN
SEAL := packaging/seal-archive.sh
endif
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
OUTPUTS := $(TARGET)/release/deps
ALSO_STATIC := --crate-type staticlib
WARNINGS := -Wall -Wextra -Werror
CFLAGS ?= -O2 -g
LIBRARY := build/$(SONAME)
ARCHIVE := build/libhullwright.a
LINK := $(LIBRARY) -Wl,-rpath,'$(ORIGIN)' -lm
READER := $(patsubst c_examples/reader/%.c,build/reader/%.o,$(wildcard c_examples/reader/*.c))
EXAMPLES := $(patsubst c_examples/%.c,build/%,$(wildcard c_examples/*.c))
TESTS := $(patsubst tests/c/%,build/test-%,$(basename $(wildcard tests/c/*.c tests/c/*.cpp)))
COMPARE := $(patsubst benches/%.cpp,build/%.o,$(wildcard benches/compare/*.cpp))

.PHONY: all demo test test-arm soak wheel install pictures header compare compare-python count-instructions costs peers-installed clean always
.SECONDARY:

all: $(EXAMPLES)

# This is the very command that maturin runs for `make wheel`, so the library is optimised once for both. It also spares
# the Rust archive that `cargo build` would make.
$(LIBRARY): always
	@mkdir -p build/reader build/compare
	$(CARGO) rustc --release --lib --crate-type cdylib -- $(ALSO_STATIC)
	@cmp -s $(OUTPUTS)/$(BUILT) $@ || install $(OUTPUTS)/$(BUILT) $@

$(ARCHIVE): packaging/seal-archive.sh $(LIBRARY)
	$(SEAL) $(OUTPUTS)/libhullwright.a $@

build/reader/%.o: c_examples/reader/%.c $(wildcard c_examples/reader/*.h) include/hullwright.h | $(LIBRARY)
	$(CC) -std=c99 -pedantic $(WARNINGS) $(CFLAGS) -Iinclude -c $< -o $@

build/%: c_examples/%.c $(wildcard c_examples/*.h) $(READER) $(LIBRARY)
	$(CC) -std=c99 -pedantic $(WARNINGS) $(CFLAGS) -Iinclude $< $(READER) $(LINK) -o $@

demo: build/demo build/demo_cells
	build/demo build/demo.svg $(if $(FILE),"$(FILE)")
	build/demo_cells build/cells.svg $(if $(FILE),"$(FILE)")

build/test-%: tests/c/%.c include/hullwright.h $(LIBRARY)
	$(CC) -std=c11 $(WARNINGS) $(CFLAGS) -pthread -Iinclude $< $(LINK) -o $@

build/test-%: tests/c/%.cpp $(wildcard include/*) $(LIBRARY)
	$(CXX) -std=c++17 -pedantic $(WARNINGS) $(CFLAGS) -Iinclude $< $(LINK) -o $@

test: all $(ARCHIVE) $(TESTS) wheel
	$(CARGO) test --features header
	tests/c/run.sh
	build/venv/bin/pytest -q python/tests

build/venv/ready: pyproject.toml
	$(PYTHON) -m venv build/venv
	build/venv/bin/pip install -q maturin cffi
	touch $@

# Builds the wheel into build/wheel, and installs it with what its tests need into build/venv.
wheel: build/venv/ready $(LIBRARY)
	rm -rf build/wheel
	. build/venv/bin/activate && maturin build --release --out build/wheel -- $(ALSO_STATIC)
	build/venv/bin/pip install -q --force-reinstall --no-deps build/wheel/*.whl
	build/venv/bin/pip install -q "$$(echo build/wheel/*.whl)[test]"

export DESTDIR PREFIX LIBDIR INCLUDEDIR VERSION
install: $(LIBRARY) $(ARCHIVE)
	packaging/install.sh $^

test-arm:
	tests/arm/run.sh

soak:
	$(CARGO) test --release --test soak -- --nocapture

pictures: all wheel
	build/demo docs/demo.svg
	build/demo_cells docs/cells.svg
	build/venv/bin/python docs/split_picture.py >docs/split.svg
	build/venv/bin/python docs/simplify_picture.py >docs/simplify.svg
	build/venv/bin/python docs/phases_picture.py >docs/phases.svg
	build/shatter | build/venv/bin/python docs/shatter_picture.py >docs/shatter.svg

header:
	HULLWRIGHT_WRITE_HEADER=1 $(CARGO) test --features header --test header

compare: peers-installed build/compare/run
	build/compare/run "$(ROWS)"

compare-python: wheel
	build/venv/bin/pip install -q freud-analysis manifold3d
	build/venv/bin/python benches/from_python.py "$(ROWS)"

# EARLIER names a file with the output of an earlier run.
count-instructions: wheel
	@build/venv/bin/python benches/instructions.py $(EARLIER)

costs:
	$(CARGO) test --release --lib -- --ignored --nocapture print_measured_costs

peers-installed:
	@lacks() { echo "#include <$$1>" | $(CXX) -E -x c++ - >/dev/null 2>&1 || printf ' %s' $$2; }; \
	missing="$$(lacks CGAL/version.h libcgal-dev; lacks libqhull_r/qhull_ra.h libqhull-dev; lacks voro++/voro++.hh voro++-dev)"; \
	[ -z "$$missing" ] || { echo "make compare needs these Debian packages:$$missing" >&2; exit 1; }

build/compare/%.o: benches/compare/%.cpp $(wildcard benches/compare/*.hpp) include/hullwright.h | $(LIBRARY)
	$(CXX) -std=c++17 $(WARNINGS) -O3 -DNDEBUG -Iinclude -c $< -o $@

build/librust_peers.so: benches/compare/crates/src/lib.rs
	$(CARGO) build --release --manifest-path benches/compare/crates/Cargo.toml --target-dir build/crates
	install build/crates/release/librust_peers.so $@

build/compare/run: $(COMPARE) $(READER) build/librust_peers.so
	$(CXX) $(COMPARE) $(READER) $(LIBRARY) -Lbuild -lrust_peers -Wl,-rpath,'$(ORIGIN)/..' -lqhull_r -lvoro++ -lgmp -lmpfr -o $@

clean:
	rm -rf build
	$(CARGO) clean
