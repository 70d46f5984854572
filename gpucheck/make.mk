GPU_CHECK := build/gpu-check
GPU_CHECK_LIB := $(GPU_CHECK)/flowrestore/_binding/lib

.PHONY: gpu-check gpu-check-thin gpu-check-folder lint-gpu-check
gpu-check: gpu-check-folder ## Pack build/gpu-check.tar.xz, which tries the GPUs of a Linux machine with Python and NumPy
	tar -C build -cJf $(GPU_CHECK).tar.xz gpu-check

gpu-check-thin: gpu-check-folder ## The same without the weights, for a machine that has the checkout
	cd $(GPU_CHECK) && $(PYTHON) -B -m gpucheck.weights out $(CURDIR)/internal/network/weights
	tar -C build -cJf $(GPU_CHECK).tar.xz gpu-check

gpu-check-folder: $(LIBRARY) $(RUNTIME) build/samples/coffee.png
	rm -rf $(GPU_CHECK)
	mkdir -p $(GPU_CHECK_LIB) $(GPU_CHECK)/gpucheck
	tar -C python --exclude=__pycache__ -cf - flowrestore | tar -C $(GPU_CHECK) -xf -
	cp build/lib/$(SONAME) $(RUNTIME) $(GPU_CHECK_LIB)
	cp $(filter-out %/make_photo.py,$(wildcard gpucheck/*.py)) $(GPU_CHECK)/gpucheck
	$(TOOLS)/python gpucheck/make_photo.py build/samples/astronaut.png $(GPU_CHECK)/gpucheck/photo.npy
	$(CC) -O2 $(WARNINGS) -Iinclude gpucheck/ask.c -o $(GPU_CHECK)/gpucheck/ask \
		-Lbuild/lib -lflowrestore -Wl,-rpath,'$$ORIGIN/../flowrestore/_binding/lib'

lint: lint-gpu-check
lint-gpu-check: $(TOOLS_READY)
	MYPYPATH=python $(TOOLS)/mypy --strict gpucheck
