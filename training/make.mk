# PyTorch is several gigabytes, so training has an environment of its own.
TRAINING := build/training/bin
build/training/complete: training/requirements.txt
	PYTHON=$(PYTHON) scripts/environment $< $(@D)

.PHONY: training test-training
training: build/training/complete ## Install PyTorch, as build/training/bin/python

test-training: core training ## Type-check and test the trainer and the exporter
	$(TRAINING)/mypy --strict --ignore-missing-imports --allow-untyped-calls --exclude tests/ training
	OMP_NUM_THREADS=1 GLOO_SOCKET_IFNAME=lo $(TRAINING)/python -m pytest -q training/tests
