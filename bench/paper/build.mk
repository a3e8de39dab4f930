# The paper's experiments. Both targets go on from where they stopped.

PAPER := $(BENCH)/paper
PAPER_OBJECTS := $(patsubst %.c,$(BUILD)/obj/%.o,$(wildcard bench/paper/*.c))
$(PAPER): $(PAPER_OBJECTS) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $^ $(LDLIBS) -o $@

CHECKPOINT ?= $(BUILTIN_POLICY)
RESULTS ?= bench/paper/results.csv
POLICIES ?= checkpoints
STAGES ?= costs long sweep samples

.PHONY: eval reproduce results
ifeq ($(wildcard $(DATA)/benchmarks),)
eval reproduce:
	@echo "skipped: $@ needs the benchmark cities; set DATA to the folder that holds benchmarks/"
else
# A ledger is named after all that its results depend on, so a stale one is never read.
eval: SEEDS ?= 0 1 2
eval: $(PAPER)
	@test -r '$(CHECKPOINT)' || { echo "$(CHECKPOINT): cannot read" >&2; exit 2; }
	@$(PAPER) eval $(BUILD)/eval/$$(echo $(SEEDS) $(DEVICE) | cat - '$(CHECKPOINT)' $(PAPER) | \
	    cksum | cut -d' ' -f1).csv '$(CHECKPOINT)' $(DEVICE) $(SEEDS)

# Table 2 takes all the seeds, and the longer experiments the first three.
reproduce: SEEDS ?= 0 1 2 3 4 5 6 7 8 9
reproduce: $(PAPER) $(PROGRAM)
	@for seed in $(SEEDS); do test -e $(POLICIES)/seed$$seed.safetensors || { \
	    $(MAKE) --no-print-directory train RECIPE=paper SEED=$$seed RESUME=1 && mkdir -p $(POLICIES) && \
	    cp $(BUILD)/checkpoints/seed$$seed.safetensors $(POLICIES)/seed$$seed.tmp && \
	    mv $(POLICIES)/seed$$seed.tmp $(POLICIES)/seed$$seed.safetensors; } || exit; done
	$(foreach stage,$(STAGES),$(PAPER) $(stage) $(RESULTS) $(POLICIES) $(DEVICE) \
	    $(if $(filter costs,$(stage)),$(SEEDS),$(wordlist 1,3,$(SEEDS))) &&) \
	    $(MAKE) --no-print-directory results
endif

results: $(PAPER)
	$(PAPER) write $(RESULTS) docs/reproduction.md docs/figures
