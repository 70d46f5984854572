build/bench/complete: bench/requirements.txt
	PYTHON=$(PYTHON) scripts/environment $< build/bench/python
	@touch $@

build/bench/preview: bench/preview.c include/flowrestore.h
	@mkdir -p $(@D)
	$(CC) -O2 $(WARNINGS) -Iinclude $< -o $@ -ldl

# What was measured with an older build is void.
build/bench/evidence: $(GO_SOURCES) bench/evidence/main.go
	$(GO_BUILD) -o $@ ./bench/evidence
	rm -f build/bench/wide/*.answers

build/bench/realesr%.onnx: bench/realesrgan.py bench/ncnn_to_onnx.py | build/bench/complete
	build/bench/python/bin/python -m bench.realesrgan realesr$*

.PHONY: bench bench-dialogs calibrate quality test-bench
bench: core build/bench/complete build/bench/preview ## Measure speed, quality and memory (PARTS=peers targets blind memory; harm, with PHOTOS=FOLDER; faces, with PORTRAITS=FOLDER)
	PHOTOS="$(PHOTOS)" PORTRAITS="$(PORTRAITS)" FLOWRESTORE_LIBRARY=$(LIBRARY) PYTHONPATH=python build/bench/python/bin/python -m bench $(PARTS)

quality: core build/bench/complete ## Print the quality tables for PHOTOS=FOLDER (ARGS=--help lists the cases and flags)
	$(if $(PHOTOS),,$(error give a folder of photos: make quality PHOTOS=FOLDER))
	build/bench/python/bin/python -m bench.quality --photos "$(PHOTOS)" $(ARGS)

test-bench: core build/bench/complete ## Test the quality tables, and Real-ESRGAN's weights as a detail model
	build/bench/python/bin/python -m pytest -q bench/tests

calibrate: $(RUNTIME) build/bench/complete build/bench/evidence ## Fit the estimators' confidences, on pictures made from PHOTOS=FOLDER
	$(if $(PHOTOS),,$(error give a folder of photos: make calibrate PHOTOS=FOLDER))
	FLOWRESTORE_ONNXRUNTIME=$(CURDIR)/$(RUNTIME) build/bench/python/bin/python -m bench.calibrate "$(PHOTOS)" $(ESTIMATORS)

bench-dialogs: gimp-3 dist-krita $(TOOLS_READY) ## Time the window in GIMP 3 and Krita, once .ci/gimp and .ci/krita have run
	PYTHONPATH=gimp/tests $(TOOLS)/python bench/dialogs/run.py $(DIST_KRITA)

lint: build/bench/preview
