KRITA_SOURCES := krita/stage $(wildcard krita/flowrestore_krita.* krita/flowrestore_krita/*.* python/flowrestore/_binding/*.py python/dialog/*.py)
KRITA_STAGED := build/krita/flowrestore_krita.desktop
KRITA_TESTS := build/krita-tests

.PHONY: krita install-krita uninstall-krita lint-krita test-krita test-krita-qt6 krita-screenshot
all: krita
lint: lint-krita

krita: $(KRITA_STAGED) ## Lay out the Krita plug-in in build/krita

$(KRITA_STAGED): $(KRITA_SOURCES) $(LIBRARY) $(RUNTIME)
	krita/stage $(@D) build/lib/$(SONAME) $(RUNTIME)

install-krita: krita ## Install the Krita plug-in for the current user
	@krita/install build/krita

uninstall-krita: ## Remove it again
	@krita/install --remove

# PyQt6 and pytest, and on purpose no NumPy.
$(KRITA_TESTS)/qt6/complete: krita/tests/requirements.txt
	PYTHON=$(PYTHON) scripts/environment $< $(@D)

# A pytest that Krita's own Python can import, whatever its version.
$(KRITA_TESTS)/site/complete: krita/tests/requirements.txt | $(TOOLS_READY)
	$(TOOLS)/python -m pip install --quiet --root-user-action=ignore --upgrade --target $(@D) $$(grep ^pytest $<)
	@touch $@

$(KRITA_TESTS)/photo.png: krita/tests/make_photo.py | $(TOOLS_READY)
	@mkdir -p $(@D)
	$(TOOLS)/python $< $@

# GIMP's tests use these too.
TEST_MODELS := build/test-models/filler.onnx
$(TEST_MODELS): krita/tests/make_models.py | $(TOOLS_READY)
	@mkdir -p $(@D)
	$(TOOLS)/python $< $(@D)

test-gimp test-gimp-3.2: $(TEST_MODELS)

KRITA_TEST_INPUTS := $(COMMAND) $(TEST_MODELS) $(KRITA_TESTS)/site/complete $(KRITA_TESTS)/photo.png

lint-krita: $(TOOLS_READY) $(KRITA_TESTS)/qt6/complete
	cd krita && ../$(TOOLS)/mypy --python-executable ../$(KRITA_TESTS)/qt6/bin/python flowrestore_krita

test-krita: dist-krita $(KRITA_TEST_INPUTS) ## Test the plug-in's zip in the Krita that is installed
	$(KRITA_HOST) python3 krita/tests/launch.py $(DIST_KRITA) krita/tests/run_pytest.py $(PYTEST_FLAGS)

test-krita-qt6: krita $(KRITA_TEST_INPUTS) $(KRITA_TESTS)/qt6/complete ## Test its dialog under PyQt6, with no Krita
	QT_QPA_PLATFORM=offscreen PYTHONDONTWRITEBYTECODE=1 PYTHONPATH=build/krita:krita/tests/stand_in \
		$(KRITA_TESTS)/qt6/bin/pytest -q $(addprefix krita/tests/test_,dialog.py steps.py models.py settings.py install.py)

krita-screenshot: dist-krita $(KRITA_TESTS)/photo.png ## Retake docs/images/krita.png
	$(KRITA_HOST) python3 krita/tests/launch.py $(DIST_KRITA) krita/tests/screenshot.py docs/images/krita.png
