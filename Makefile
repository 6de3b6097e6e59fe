CARGO ?= cargo
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))
WARNINGS := -Wall -Wextra -Werror
CFLAGS ?= -O2 -g
LIBRARY := build/libhullwright.so.0
LINK := $(LIBRARY) -Wl,-rpath,'$$ORIGIN' -lm
READER := $(patsubst c_examples/reader/%.c,build/reader/%.o,$(wildcard c_examples/reader/*.c))
EXAMPLES := $(patsubst c_examples/%.c,build/%,$(wildcard c_examples/*.c))
COMPARE := $(patsubst benches/%.cpp,build/%.o,$(wildcard benches/compare/*.cpp))

.PHONY: all demo test header compare peers-installed clean always
.SECONDARY:

all: $(EXAMPLES)

$(LIBRARY): always
	@mkdir -p build/reader build/compare
	$(CARGO) build --release
	@cmp -s $(TARGET)/release/libhullwright.so $@ || install $(TARGET)/release/libhullwright.so $@

build/reader/%.o: c_examples/reader/%.c c_examples/reader/point_file.h include/hullwright.h | $(LIBRARY)
	$(CC) -std=c99 -pedantic $(WARNINGS) $(CFLAGS) -Iinclude -c $< -o $@

build/%: c_examples/%.c $(wildcard c_examples/*.h) $(READER) $(LIBRARY)
	$(CC) -std=c99 -pedantic $(WARNINGS) $(CFLAGS) -Iinclude $< $(READER) $(LINK) -o $@

demo: all
	build/demo build/demo.svg $(if $(FILE),"$(FILE)")

test: all
	$(CARGO) test
	tests/c/run.sh

header:
	HULLWRIGHT_WRITE_HEADER=1 $(CARGO) test --test header

compare: peers-installed build/compare/run
	build/compare/run "$(ROWS)"

peers-installed:
	@lacks() { echo "#include <$$1>" | $(CXX) -E -x c++ - >/dev/null 2>&1 || printf ' %s' $$2; }; \
	missing="$$(lacks CGAL/version.h libcgal-dev; lacks libqhull_r/qhull_ra.h libqhull-dev)"; \
	[ -z "$$missing" ] || { echo "make compare needs these Debian packages:$$missing" >&2; exit 1; }

build/compare/%.o: benches/compare/%.cpp $(wildcard benches/compare/*.hpp) include/hullwright.h | $(LIBRARY)
	$(CXX) -std=c++17 $(WARNINGS) -O3 -DNDEBUG -Iinclude -c $< -o $@

build/librust_peers.so: benches/compare/crates/src/lib.rs
	$(CARGO) build --release --manifest-path benches/compare/crates/Cargo.toml --target-dir build/crates
	install build/crates/release/librust_peers.so $@

build/compare/run: $(COMPARE) $(READER) build/librust_peers.so
	$(CXX) $(COMPARE) $(READER) $(LIBRARY) -Lbuild -lrust_peers -Wl,-rpath,'$$ORIGIN/..' -lqhull_r -lgmp -lmpfr -o $@

clean:
	rm -rf build $(TARGET)
