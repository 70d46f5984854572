.PHONY: test-go test-library lint-go lint-ruff lint-scripts
test: test-go test-library
lint: lint-go lint-ruff lint-scripts

SAMPLES := build/samples/coffee.png
$(SAMPLES): scripts/samples.py | $(TOOLS_READY)
	$(TOOLS)/python $< $(@D)

test-go: core $(SAMPLES)
	$(GO) test -timeout 30m ./...

test-library: core $(SAMPLES) $(TOOLS_READY)
	$(TOOLS)/pytest -q tests

GOLANGCI_VERSION := v2.15.0
GOLANGCI := $(CACHE)/golangci-lint-$(GOLANGCI_VERSION)/golangci-lint
$(GOLANGCI):
	GOBIN=$(@D) $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_VERSION)

lint-go: $(GOLANGCI)
	@unformatted=$$(gofmt -l $$(git ls-files '*.go')); [ -z "$$unformatted" ] || { echo "gofmt: $$unformatted"; false; }
	$(GOLANGCI) run ./...

lint-ruff: $(TOOLS_READY)
	$(TOOLS)/ruff check .
	$(TOOLS)/ruff format --check .

lint-scripts: $(TOOLS_READY)
	MYPYPATH=python $(TOOLS)/mypy --strict --ignore-missing-imports --allow-untyped-calls scripts demo bench
