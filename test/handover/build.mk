# `make test-handover` gives our output to other people's programs: the report to Chromium and
# Firefox, GeoJSON to ogrinfo (Debian's chromium, firefox-esr and gdal-bin), and GTFS to a validator
# that it installs from PyPI.

HANDOVER_TOOLS := $(BUILD)/handover-tools

$(HANDOVER_TOOLS)/ready: test/handover/requirements.txt
	python3 -m venv $(@D) && $(@D)/bin/pip install --quiet -r $< && touch $@

.PHONY: test-handover
test-handover: $(PROGRAM) $(HANDOVER_TOOLS)/ready
	@ROUTELOOM=$(abspath $(PROGRAM)) $(HANDOVER_TOOLS)/bin/python -B test/handover/run.py
