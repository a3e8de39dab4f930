# The paper's experiments. Both targets go on from where they stopped.

PAPER := $(BENCH)/paper
PAPER_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard bench/paper/*.c))
$(PAPER): $(PAPER_OBJECTS) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $^ $(LDLIBS) -o $@
$(BUILD)/test/bench/test_eval: | $(PAPER)

RESULTS ?= bench/paper/results.csv
POLICIES ?= checkpoints
STAGES ?= costs long sweep samples
NO_BENCHMARKS = @echo "skipped: $@ needs the benchmark cities; set DATA to the folder that holds benchmarks/"

.PHONY: eval reproduce results

# docs/inspect.md has these. A CHECKPOINT that names one file may have spaces in it.
CHECKPOINT ?= builtin
eval: SEEDS ?= 0 1 2
eval: METHODS ?= lc ea nea pcea
eval: ALPHAS ?= 0 0.5 1
eval: TIME_LIMIT ?= 60
ifeq ($(wildcard $(DATA)/benchmarks)$(CITIES),)
eval:
	$(NO_BENCHMARKS)
else
# A ledger is named after all that its results depend on, so a stale one is never read.
eval: $(PAPER)
	@if test -e '$(CHECKPOINT)'; then set -- '$(CHECKPOINT)'; else set -- $$(echo '$(CHECKPOINT)'); fi; \
	    $(if $(filter-out 0,$(FLATTEN)),for one; do shift; set -- "$$@" "$$one" "flat:$$one"; done;) \
	    $(PAPER) eval $(BUILD)/eval/$$(cksum <$(PAPER) | cut -d' ' -f1) $(DEVICE) '$(SEEDS)' \
	    '$(or $(CITIES),mandl mumford0 mumford1 mumford2 mumford3)' '$(METHODS)' '$(ALPHAS)' \
	    '$(TIME_LIMIT)' "$$@"
endif

ifeq ($(wildcard $(DATA)/benchmarks),)
reproduce:
	$(NO_BENCHMARKS)
else
# Table 2 takes all the seeds, and the longer experiments the first three.
reproduce: SEEDS ?= 0 1 2 3 4 5 6 7 8 9
reproduce: $(PAPER) $(PROGRAM)
	@for seed in $(SEEDS); do test -e $(POLICIES)/seed$$seed.safetensors || { \
	    $(MAKE) --no-print-directory train RECIPE=paper SEED=$$seed RESUME=1 && mkdir -p $(POLICIES) && \
	    cp $(BUILD)/checkpoints/seed$$seed.safetensors $(POLICIES)/seed$$seed.tmp && \
	    mv $(POLICIES)/seed$$seed.tmp $(POLICIES)/seed$$seed.safetensors; } || exit; done
	$(foreach stage,$(STAGES),$(PAPER) $(stage) $(RESULTS) $(POLICIES) $(DEVICE) \
	    '$(if $(filter costs,$(stage)),$(SEEDS),$(wordlist 1,3,$(SEEDS)))' &&) \
	    $(MAKE) --no-print-directory results
endif

results: $(PAPER)
	$(PAPER) write $(RESULTS) docs/reproduction.md docs/figures
