# `make test-tensorboard` reads training's event files with TensorBoard's own reader, which it
# installs from PyPI without the parts that serve pages. With MPI=1 it also trains on two ranks.

TENSORBOARD_TOOLS := $(BUILD)/tensorboard-tools

$(TENSORBOARD_TOOLS)/ready: test/tensorboard/requirements.txt
	python3 -m venv $(@D) && $(@D)/bin/pip install --quiet --no-deps --no-compile -r $< && touch $@

.PHONY: test-tensorboard
test-tensorboard: $(PROGRAM) $(TENSORBOARD_TOOLS)/ready
	@ROUTELOOM=$(abspath $(PROGRAM)) MPIRUN=$(if $(filter 1,$(MPI)),$(MPIRUN)) \
	    $(TENSORBOARD_TOOLS)/bin/python -B test/tensorboard/test_events.py
