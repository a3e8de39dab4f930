# `make learning` goes on from what its ledger has. `make bench-pass` needs no data.

LEARNING_LEDGER ?= bench/learning/runs.csv
LEARNING_CITIES ?= chicago porto-alegre-stops mst632 voronoi1000
# learning_race CITIES,SECONDS,TWICE_THAT
learning_race = $(foreach command,redesign plan,$(foreach seed,0 1 2,$(foreach city,$(1),\
    $(foreach run,$(LEARNING_RUNS),$(command),$(city),$(run),$(seed)))))
LEARNING_RUNS = policy,$(2) flat,$(2) anneal,$(2) anneal,$(3)
LEARNING ?= $(call learning_race,$(LEARNING_CITIES),4,8) \
    $(call learning_race,$(LEARNING_CITIES),30,60) \
    $(call learning_race,porto-alegre-2000 voronoi2000,10,20)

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
