# These are too large to embed. The command and the library look for them in ../share.
MODELS := $(patsubst %,build/share/flowrestore/%,$(wildcard models/*.onnx))
DIST_LARGE := build/dist/flowrestore-large-$(VERSION).zip

core: $(MODELS)
$(MODELS): build/share/flowrestore/%: %
	@mkdir -p $(@D)
	cp $< $@

.PHONY: dist-large
dist dist-large: $(DIST_LARGE)
$(DIST_LARGE): $(wildcard models/*.onnx) models/README.txt docs/model-card.md packaging/archive
	packaging/archive models $@ $(filter-out packaging/archive,$^)
