# `make redesigns`: the timed searches of docs/redesign.md. It goes on from what the ledger has.

REDESIGN_LEDGER ?= bench/redesign/runs.csv
REDESIGNS ?= $(foreach seed,0 1 2,$(foreach aim,budget no-slower change-3,cairns,$(aim),60,$(seed))) \
    mandl1,john,60,0 porto-alegre-stops,budget,60,0 porto-alegre-2000,budget,60,0

.PHONY: redesigns
redesigns: $(PROGRAM)
ifeq ($(wildcard $(DATA)/gtfs),)
	@echo "skipped: $@ needs the public cities; set DATA to the folder that holds gtfs/"
else
	@bench/redesign/run $(PROGRAM) $(BUILD)/bench/records $(REDESIGN_LEDGER) $(REDESIGNS)
endif
