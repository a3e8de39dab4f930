# Benchmarks. Take timings while nothing else runs.

DEVICE ?= cpu
BENCH := $(BUILD)/bench

$(BENCH)/kernels: $(addprefix $(BUILD)/obj/bench/,kernels.o meter.o $(CPU_PATHS:%=peak.%.o)) $(LIBRARY)
	@mkdir -p $(@D)
	$(LINK) $^ $(LDLIBS) -o $@

.PHONY: bench
bench: $(BENCH)/kernels
	$< $(DEVICE)

-include bench/peer/build.mk
