# `make learning` goes on from what its ledger has. `make bench-pass` needs no data.

LEARNING_LEDGER ?= bench/learning/runs.csv
LEARNING_CITIES ?= chicago porto-alegre-stops mst632 voronoi1000
LEARNING_RUNS := policy,30 flat,30 anneal,30 anneal,60
LEARNING_SHORT_RUNS := policy,4 flat,4 anneal,4 anneal,8
LEARNING ?= $(foreach command,redesign plan,$(foreach seed,0 1 2,$(foreach city,$(LEARNING_CITIES),\
    $(foreach run,$(LEARNING_RUNS),$(command),$(city),$(run),$(seed))))) \
    $(foreach seed,0 1 2,$(foreach city,$(LEARNING_CITIES),\
    $(foreach run,$(LEARNING_SHORT_RUNS),redesign,$(city),$(run),$(seed))))

$(BENCH)/pass: $(BUILD)/obj/bench/learning/pass.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $^ $(LDLIBS) -o $@

.PHONY: bench-pass learning
programs: $(BENCH)/pass
bench-pass: $(BENCH)/pass
	$<

learning: $(PROGRAM)
ifeq ($(wildcard $(DATA)/gtfs),)
	@echo "skipped: $@ needs the public cities; set DATA to the folder that holds gtfs/"
else
	@bench/learning/run $(PROGRAM) $(BUILD)/bench/records $(LEARNING_LEDGER) $(LEARNING)
endif
