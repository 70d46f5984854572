build/bench/complete: bench/requirements.txt
	PYTHON=$(PYTHON) scripts/environment $< build/bench/python
	@touch $@

build/bench/preview: bench/preview.c include/flowrestore.h
	@mkdir -p $(@D)
	$(CC) -O2 $(WARNINGS) -Iinclude $< -o $@ -ldl

.PHONY: bench bench-dialogs
bench: core build/bench/complete build/bench/preview ## Measure speed, quality and memory (PARTS=peers targets memory)
	FLOWRESTORE_LIBRARY=$(LIBRARY) PYTHONPATH=python build/bench/python/bin/python -m bench $(PARTS)

bench-dialogs: gimp-3 dist-krita $(TOOLS_READY) ## Time the window in GIMP 3 and Krita, once .ci/gimp and .ci/krita have run
	PYTHONPATH=gimp/tests $(TOOLS)/python bench/dialogs/run.py $(DIST_KRITA)

lint: build/bench/preview
