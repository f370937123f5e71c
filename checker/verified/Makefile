# Checks the proofs, extracts the checker and compiles it, all in $(BUILD). `make verified` in the root calls this.

BUILD ?= $(abspath ../../target/verified)

SOURCES := theories/*.v theories/*/*.v theories/*/*/*.v
THEORIES := $(addprefix $(BUILD)/,$(wildcard $(SOURCES)))
DRIVER := $(addprefix $(BUILD)/driver/,bytes_in.ml format1.ml format2.ml format3.ml decode.ml budget.ml main.ml)
COQC := coqc -q -noglob -w +default -R $(BUILD)/theories Maxdiff
OCAMLOPT := ocamlfind ocamlopt -package zarith -I $(BUILD) -I $(BUILD)/driver
# Every warning is an error, but those about wildcards (4), constructors chosen by type (40 to 42) and interfaces (70).
LINT := -w +a-4-40-41-42-70 -warn-error +a -strict-sequence -strict-formats

.PHONY: all always
.DELETE_ON_ERROR:

all: $(BUILD)/maxdiff-verified $(BUILD)/assumptions.txt
	@cat $(BUILD)/assumptions.txt

$(THEORIES) $(DRIVER): $(BUILD)/%: %
	@mkdir -p $(@D)
	@cp $< $@

# What is left of a file that has moved could be imported in its place.
$(BUILD)/dependencies: $(THEORIES)
	@rm -f $(addsuffix *,$(filter-out $^,$(wildcard $(addprefix $(BUILD)/,$(SOURCES)))))
	@coqdep -R $(BUILD)/theories Maxdiff $^ >$@

include $(BUILD)/dependencies

%.vo: %.v
	@echo coqc $(<F)
	@cd $(BUILD) && $(COQC) $< >$*.out

$(BUILD)/assumptions.txt: $(BUILD)/theories/Assumptions.vo assumptions.txt
	diff -u assumptions.txt $(BUILD)/theories/Assumptions.out
	@cp $(BUILD)/theories/Assumptions.out $@

$(BUILD)/proved.cmx: $(BUILD)/theories/Extract.vo
	$(OCAMLOPT) -w -a -inline 100 -c $(BUILD)/proved.mli $(BUILD)/proved.ml

# What --version prints. The file is replaced only when that changes.
VERSION = maxdiff-verified $(shell sed -n 's/^version = "\(.*\)"/\1/p' ../../Cargo.toml), \
    commit $(shell git describe --always --abbrev=40 --exclude='*' --dirty=-modified 2>/dev/null || echo unknown), \
    Coq $(firstword $(shell coqc -print-version)), OCaml $(shell ocamlfind ocamlopt -version)

$(BUILD)/version.ml: always
	@mkdir -p $(@D)
	@echo 'let text : string = "$(VERSION)"' >$@.new
	@cmp -s $@.new $@ || cp $@.new $@

$(BUILD)/maxdiff-verified: $(BUILD)/proved.cmx $(BUILD)/version.ml $(DRIVER) $(BUILD)/assumptions.txt
	$(OCAMLOPT) $(LINT) -linkpkg $< $(BUILD)/version.ml $(DRIVER) -o $@
