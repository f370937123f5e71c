# The everyday commands. docs/contributing.md describes them.

TARGET := $(or $(CARGO_TARGET_DIR),$(CURDIR)/target)
VENV := $(TARGET)/venv
FUZZ_SECONDS := 600
FUZZ_TARGETS := script problem certificate

.PHONY: demo test snapshots bench fuzz release libz3 pysmt cvc5

demo: release
	$(TARGET)/release/maxdiff tests/problems/example2.smt2 --certs $(TARGET)/demo
	$(TARGET)/release/maxdiff-check $(TARGET)/demo --problem tests/problems/example2.smt2 --strict --method both

# The ignored tests are those that need pySMT or cvc5.
test: libz3 pysmt cvc5
	PATH="$(VENV)/bin:$$PATH" cargo test --locked --workspace --no-fail-fast -- --include-ignored

snapshots: libz3
	INSTA_UPDATE=always cargo test --locked --workspace --test suite match_their_snapshots

bench: release
	$(TARGET)/release/maxdiff-bench $(or $(ARGS),compare)

fuzz:
	@cargo +nightly fuzz --version || \
	    { echo "Fuzzing needs: rustup toolchain install nightly && cargo install cargo-fuzz"; exit 1; }
	set -e; cd tests/fuzz; for target in $(FUZZ_TARGETS); do \
	    if [ $$target = certificate ]; then seeds=../certificates; else seeds=../problems; fi; \
	    mkdir -p corpus/$$target; \
	    cargo +nightly fuzz run --fuzz-dir . --sanitizer none $$target corpus/$$target $$seeds -- \
	        -dict=smt-lib.dict -timeout=10 -max_total_time=$(FUZZ_SECONDS); \
	done

release: libz3
	cargo build --locked --release --workspace

libz3:
	@.ci/install libz3

pysmt:
	@.ci/install pysmt $(VENV)

cvc5:
	@.ci/install cvc5 $(VENV)
