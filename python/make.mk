.PHONY: test-python lint-python
test: test-python
lint: lint-python

test-python: core $(TOOLS_READY) ## Test the Python package
	FLOWRESTORE_LIBRARY=$(CURDIR)/$(LIBRARY) PYTHONPATH=$(CURDIR)/python $(TOOLS)/pytest -q python/tests

lint-python: $(TOOLS_READY)
	$(TOOLS)/mypy --strict python/flowrestore examples/denoise.py
	$(TOOLS)/mypy --strict --ignore-missing-imports python/wheel_hook.py
