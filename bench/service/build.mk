# Services door to door, on Cairns: our speed, edsger's, and a timetable router's second opinion.

SERVICE_BENCH := $(BENCH)/service
CAIRNS_FEED := $(wildcard $(DATA)/gtfs/cairns.zip)
CAIRNS := $(SERVICE_BENCH)/cairns
SERVICE_TOOLS := $(BUILD)/service-tools

$(SERVICE_BENCH)/speed: $(BUILD)/obj/bench/service/speed.o $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $^ $(LDLIBS) -o $@

$(SERVICE_TOOLS)/ready: bench/service/requirements.txt
	python3 -m venv $(@D) && $(@D)/bin/pip install --quiet -r $< && touch $@

.PHONY: bench-service bench-edsger bench-router
bench: bench-service
bench-peer: bench-edsger
programs: $(SERVICE_BENCH)/speed

ifeq ($(CAIRNS_FEED),)
bench-service bench-edsger bench-router:
	@echo "skipped $@: needs gtfs/cairns.zip of the public data; set DATA to its folder"
else
$(CAIRNS)/service.csv: $(PROGRAM) $(CAIRNS_FEED)
	@rm -rf $(@D)
	$(PROGRAM) import gtfs $(CAIRNS_FEED) --out $(@D) >/dev/null

bench-service: $(SERVICE_BENCH)/speed $(CAIRNS)/service.csv
	$< $(CAIRNS) $(CAIRNS)/service.csv

bench-edsger: $(SERVICE_BENCH)/speed $(CAIRNS)/service.csv $(SERVICE_TOOLS)/ready
	$(SERVICE_TOOLS)/bin/python -B bench/service/race_edsger.py $< $(CAIRNS)

# PLAN names a service for that city. Without it, a minute's redesign makes one.
PLAN ?= $(SERVICE_BENCH)/plan/service.csv
$(SERVICE_BENCH)/plan/service.csv: $(CAIRNS)/service.csv
	$(PROGRAM) redesign $(CAIRNS) --time-limit 60 --out $(@D) >/dev/null

bench-router: $(CAIRNS)/service.csv $(PLAN) $(SERVICE_TOOLS)/ready
	$(SERVICE_TOOLS)/bin/python -B bench/service/router.py $(PROGRAM) $(CAIRNS_FEED) $(CAIRNS) $(PLAN)
endif

# How soon a report's editor shows its figures, and how large the page is.
.PHONY: bench-report
ifeq ($(and $(CAIRNS_FEED),$(wildcard $(DATA)/porto-alegre/poa_eptc.zip)),)
bench-report:
	@echo "skipped $@: needs Cairns and Porto Alegre of the public data; set DATA to its folder"
else
REPORT_CITIES := cairns porto-alegre-stops
BROWSERS ?= chromium firefox
bench-report: $(PROGRAM) $(HANDOVER_TOOLS)/ready
	bench/service/reports $(PROGRAM) $(SERVICE_BENCH)/reports $(REPORT_CITIES)
	for browser in $(BROWSERS); do PYTHONPATH=test/handover $(HANDOVER_TOOLS)/bin/python -B \
	    bench/service/page.py $$browser $(REPORT_CITIES:%=$(SERVICE_BENCH)/reports/%.plan/report.html) \
	    || exit; done
endif
