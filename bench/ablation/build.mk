# `make ablation`: what each part of annealing is worth. It goes on from what the ledger has.

ABLATION := $(BUILD)/bench/ablation
ABLATION_LEDGER ?= bench/ablation/runs.csv

$(ABLATION): $(BUILD)/obj/bench/ablation/ablation.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $^ $(LDLIBS) -o $@

programs: $(ABLATION)

.PHONY: ablation
ablation: $(PROGRAM) $(ABLATION)
ifeq ($(wildcard $(DATA)/benchmarks),)
	@echo "skipped: $@ needs the benchmark cities; set DATA to the folder that holds benchmarks/"
else
	@bench/ablation/run $(PROGRAM) $(ABLATION) $(BUILD)/bench/records $(ABLATION_LEDGER) $(or $(SEEDS),0 1 2)
endif
