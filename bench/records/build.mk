# `make records`: the timed searches of docs/results.md. It goes on from what the ledger has.

LEDGER ?= bench/records/runs.csv
MUMFORD := mumford0 mumford1 mumford2 mumford3
LARGE := anaheim chicago porto-alegre mst632 voronoi1000
comma := ,
# $(call cases,cities,alphas,methods,seconds,seeds)
cases = $(foreach s,$5,$(foreach c,$1,$(foreach a,$2,$(foreach m,$3,$(foreach t,$4, \
    $c$(comma)$a$(comma)$m$(comma)$t$(comma)$s)))))
CASES ?= $(call cases,mandl1 $(MUMFORD),0 1,auto anneal,10,0 1 2) \
    $(call cases,$(LARGE),0.5 1,policy anneal,10 60,0 1 2) \
    $(call cases,mst632 mst2000 rivera1,0.5,auto nea,60,0) \
    $(call cases,mandl1 $(MUMFORD),0 1,auto,300,0 1 2) $(call cases,$(MUMFORD),front,auto,600,0)

.PHONY: records
records: $(PROGRAM)
ifeq ($(wildcard $(DATA)/benchmarks),)
	@echo "skipped: $@ needs the benchmark cities; set DATA to the folder that holds benchmarks/"
else
	@bench/records/run $(PROGRAM) $(BENCH)/records $(LEDGER) $(CASES)
endif
