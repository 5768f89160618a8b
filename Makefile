# `make demo` and `make test` work on a fresh Debian or Ubuntu machine that has Rust.
# They use an installed LLVM 18 to 22 (choose one with `make LLVM=22 …`), or else install LLVM 19.

CARGO ?= cargo
TARGET := $(or $(CARGO_TARGET_DIR),target)
L3 := $(TARGET)/release/l3
LLVM ?= $(or $(shell scripts/find-llvm),19)
FLAGS = --locked --no-default-features --features llvm$(LLVM)
WITH_L3 = L3=$(abspath $(TARGET))/debug/l3
WASM = wasm32-unknown-unknown

.PHONY: build setup demo test test-long test-sheets test-pages lint lint-web web web-setup pages-setup pictures bench bench-sheets install dist test-install
.PHONY: playground serve test-playground bench-playground test-platforms

build: setup
	$(CARGO) build --release $(FLAGS)

setup:
	@scripts/setup $(LLVM)

demo: build
	@cat examples/factorial.l3
	$(L3) build examples/factorial.l3 -o $(TARGET)/factorial
	$(TARGET)/factorial

# The tests of `-g` need a debugger.
test:
	@scripts/setup $(LLVM) gdb
	$(CARGO) test $(FLAGS)

# Tries generated programs on every property. SEED is the first one's seed.
PROGRAMS ?= 20000
SEED ?= 0
test-long: setup
	L3_PROGRAMS=$(PROGRAMS) L3_SEED=$(SEED) $(CARGO) test --profile long --lib $(FLAGS) generator::long -- --ignored --nocapture

# Holds the compiler and `verify` to the rule sheets, on programs that are generated from each sheet's rules.
test-sheets: PROGRAMS = 5000
test-sheets: setup
	L3_PROGRAMS=$(PROGRAMS) L3_SEED=$(SEED) $(CARGO) test --profile long --lib $(FLAGS) generator::sheets -- --nocapture --test-threads 1

# Opens the HTML pages in Chromium, and compiles the LaTeX.
test-pages: pages-setup
	$(WITH_L3) npm --prefix web test -- --project=pages

# A static site, in dist/playground/. It needs no LLVM.
playground: web-setup
	compiler=$$(scripts/rustc-for $(WASM) $(TARGET)/cross/sysroot) && RUSTC=$$compiler \
	    $(CARGO) build --locked --no-default-features --profile web --target $(WASM) --target-dir $(TARGET)/cross
	npm --prefix web run playground $(abspath $(TARGET))/cross/$(WASM)/web/l3.wasm

serve: playground
	npm --prefix web run serve

test-playground: playground
	@scripts/setup-web pages
	npm --prefix web test -- --project=playground

bench-playground: build playground
	@scripts/setup-web pages
	L3=$(abspath $(L3)) npm --prefix web run bench

# Builds for other systems, and runs the cases there: under Wine, qemu and Node.
PLATFORMS ?= no-llvm macos windows aarch64 browser
test-platforms: setup
	scripts/test-platforms $(TARGET) $(LLVM) $(PLATFORMS)

# The pictures in docs/.
pictures: pages-setup playground
	$(WITH_L3) npm --prefix web run pictures

# The scripts in src/render/page/, from their TypeScript.
web: web-setup
	npm --prefix web run bundle

web-setup:
	@scripts/setup-web

# The debug `l3` is built as `make test` builds it, so that after one the other has little to do.
pages-setup: setup
	@scripts/setup-web pages
	$(CARGO) test --no-run --test e2e $(FLAGS)

lint-web: web-setup
	npm --prefix web run lint

lint: setup lint-web
	$(CARGO) fmt --check
	$(CARGO) clippy --all-targets $(FLAGS) -- -D warnings
	$(CARGO) check $(FLAGS)
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --no-deps --document-private-items $(FLAGS)

bench: setup
	$(CARGO) bench --bench suite $(FLAGS) -- $(ARGS)

bench-sheets: setup
	$(CARGO) bench --bench sheets $(FLAGS)

install: setup
	$(CARGO) install --path . --target-dir $(TARGET) $(FLAGS)

# A Debian package, in dist/.
dist: build
	scripts/make-deb $(L3) dist

# Tries each way of installing `l3`. It makes three release builds, so `make test` leaves it out.
test-install: dist
	scripts/test-install $(TARGET) $(FLAGS)
