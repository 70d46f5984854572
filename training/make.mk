# PyTorch is several gigabytes, so training has an environment of its own.
TRAINING := build/training/bin
build/training/complete: training/requirements.txt
	PYTHON=$(PYTHON) scripts/environment $< $(@D)

WITH_LIBRARY := FLOWRESTORE_LIBRARY=$(CURDIR)/$(LIBRARY) PYTHONPATH=python

.PHONY: training test-training paper
training: build/training/complete ## Install PyTorch, as build/training/bin/python

test-training: core training build/samples/coffee.png ## Type-check and test the trainer and the exporter
	MYPYPATH=python $(TRAINING)/mypy --strict --ignore-missing-imports --allow-untyped-calls --exclude tests/ training
	$(WITH_LIBRARY) OMP_NUM_THREADS=1 GLOO_SOCKET_IFNAME=lo $(TRAINING)/python -m pytest -q training/tests

paper: core training ## Run the paper's experiments on PHOTOS=FOLDER, into build/paper (more flags in PAPER_FLAGS)
	$(if $(PHOTOS),,$(error give a folder of photos: make paper PHOTOS=FOLDER))
	$(WITH_LIBRARY) $(TRAINING)/python -m training.paper "$(PHOTOS)" build/paper $(PAPER_FLAGS)
