# The everyday commands. docs/contributing.md describes them.

TARGET := $(or $(CARGO_TARGET_DIR),$(CURDIR)/target)
VENV := $(TARGET)/venv
PYTHON := $(TARGET)/python-venv/bin
DIST := $(TARGET)/test-wheel
C_TESTS := $(TARGET)/c-tests
C_FLAGS := -std=c11 -D_POSIX_C_SOURCE=200809L -g -Wall -Wextra -Wpedantic -Werror -fsanitize=address,undefined -Ibindings/c/include
CBINDGEN := $(TARGET)/tools/bin/cbindgen --quiet --config bindings/c/cbindgen.toml bindings/c/src/lib.rs
JNA := /usr/share/java/jna.jar
# The tests here are built with --workspace, and so must be the binaries that they build for themselves.
export MAXDIFF_WORKSPACE := 1
FUZZ_SECONDS := 600
FUZZ_TARGETS := script problem certificate

.PHONY: demo test verified wheel test-python test-c test-solidity test-install c header snapshots bench fuzz release libz3 pysmt cvc5 z3

demo: release
	$(TARGET)/release/maxdiff tests/problems/example2.smt2 --certs $(TARGET)/demo
	$(TARGET)/release/maxdiff-check $(TARGET)/demo --problem tests/problems/example2.smt2 --strict --method both
	$(TARGET)/release/maxdiff-horn tests/horn/maximum.smt2 --model --certs $(TARGET)/demo-horn
	$(TARGET)/release/maxdiff-check $(TARGET)/demo-horn --problem tests/horn/maximum.smt2 --strict --method both

# The ignored tests are those that need pySMT, cvc5 or the z3 command.
test: libz3 pysmt cvc5 z3
	PATH="$(VENV)/bin:$$PATH" cargo test --locked --workspace --no-fail-fast -- --include-ignored

# Checks the proof, puts the proved checker beside the other, and tests it. Nothing else needs Coq or OCaml.
# The other checker's tests leave their forgeries and examples for it.
verified: release
	@.ci/install coq
	$(MAKE) -C checker/verified BUILD=$(abspath $(TARGET))/verified
	install $(TARGET)/verified/maxdiff-verified $(TARGET)/release
	rm -rf $(TARGET)/tmp/built && mkdir -p $(TARGET)/tmp/built
	MAXDIFF_SAVE_CERTIFICATES=$(abspath $(TARGET))/tmp/built cargo test --locked --quiet -p maxdiff-check --test suite
	PATH="$(abspath $(TARGET))/verified:$$PATH" cargo test --locked --test verified

# Builds the wheel from the source distribution, in the profile of the other tests.
# Cargo goes by the times of files, which the archive does not keep. So tar gives them the present one.
wheel test-python: export CARGO_TARGET_DIR := $(abspath $(TARGET))
wheel test-python: export MAXDIFF_PROFILE := dev
wheel:
	@.ci/install python-tools $(TARGET)/python-venv && .ci/install pysmt-next $(TARGET)/python-venv
	rm -rf $(DIST) && mkdir -p $(DIST)/source
	$(PYTHON)/python -m build --sdist --outdir $(DIST) bindings/python
	tar -xmf $(DIST)/*.tar.gz -C $(DIST)/source --strip-components 1
	$(PYTHON)/pip wheel -q --no-deps -w $(DIST) $(DIST)/source

test-python: wheel
	$(PYTHON)/pip install -q --force-reinstall $(DIST)/*.whl
	cd bindings/python && $(PYTHON)/ruff format --check && $(PYTHON)/ruff check && $(PYTHON)/mypy && $(PYTHON)/pytest -q
	cd bindings/python && PYTHONPATH=$(TARGET)/python-venv/pysmt-next $(PYTHON)/pytest -q tests/test_pysmt.py

test-c:
	@.ci/install cbindgen $(TARGET)/tools && .ci/install jna $(JNA)
	$(CBINDGEN) | diff bindings/c/include/maxdiff.h -
	cargo build --locked -p maxdiff-c
	mkdir -p $(C_TESTS)
	$(CC) $(C_FLAGS) bindings/c/tests/client.c $(TARGET)/debug/libmaxdiff_c.a -lpthread -ldl -lm -o $(C_TESTS)/client
	UBSAN_OPTIONS=halt_on_error=1 $(C_TESTS)/client
	$(CC) $(C_FLAGS) bindings/c/examples/interpolate.c -L$(TARGET)/debug -lmaxdiff_c -o $(C_TESTS)/interpolate
	LD_LIBRARY_PATH=$(TARGET)/debug $(C_TESTS)/interpolate
	sed -n '/^import com/,/^}/p' docs/c.md | diff bindings/c/examples/Interpolate.java -
	javac -Xlint:all,-path -Werror -cp $(JNA) -d $(C_TESTS) bindings/c/examples/Interpolate.java
	java -cp $(JNA):$(C_TESTS) -Djna.library.path=$(TARGET)/debug Interpolate

test-solidity: libz3
	@.ci/install npm-packages tests/solidity
	cargo build --locked --workspace --bins
	cd tests/solidity && npm run --silent lint && MAXDIFF_PROGRAMS=$(abspath $(TARGET))/debug npm test

test-install: libz3 wheel
	CARGO_TARGET_DIR=$(abspath $(TARGET)) .ci/test-install $(abspath $(DIST))/*.whl

c:
	cargo build --locked --release -p maxdiff-c

header:
	@.ci/install cbindgen $(TARGET)/tools
	$(CBINDGEN) --output bindings/c/include/maxdiff.h

snapshots: libz3
	INSTA_UPDATE=always cargo test --locked --workspace --test suite match_their_snapshots

bench: release
	$(TARGET)/release/maxdiff-bench $(or $(ARGS),compare)

# Without a sanitizer, which safe Rust has no use for, cargo-fuzz needs no nightly toolchain.
fuzz:
	@.ci/install cargo-fuzz $(TARGET)/tools
	set -e; cd tests/fuzz; for target in $(FUZZ_TARGETS); do \
	    if [ $$target = certificate ]; then seeds=../certificates; else seeds=../problems; fi; \
	    mkdir -p corpus/$$target; \
	    $(abspath $(TARGET))/tools/bin/cargo-fuzz run --fuzz-dir . --sanitizer none $$target corpus/$$target $$seeds -- \
	        -dict=smt-lib.dict -timeout=10 -max_total_time=$(FUZZ_SECONDS); \
	done

release: libz3
	cargo build --locked --release

libz3:
	@.ci/install libz3

pysmt:
	@.ci/install pysmt $(VENV)

cvc5:
	@.ci/install cvc5 $(VENV)

z3:
	@test -x $(VENV)/bin/z3 || .ci/install z3-solver $(VENV)
