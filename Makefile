# `make help` lists the targets. Each part of the project adds its own in a make.mk.

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
export ORT_DISABLE_TELEMETRY := 1
export CGO_ENABLED := 1

GO ?= go
PYTHON ?= python3
CACHE := $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/flowrestore
VERSION := $(shell sed -n 's/^const Version = "\(.*\)"/\1/p' plugin/plugin.go)
WARNINGS := -Wall -Wextra -Werror
GO_BUILD := $(GO) build -trimpath -buildvcs=false
GO_SOURCES := go.mod go.sum include/flowrestore.h $(wildcard internal/network/weights/*.onnx internal/network/weights/*.json) capi/exports.map \
	$(wildcard cmd/flowrestore/completion/*) \
	$(shell find capi cmd core internal operators plugin -name '*.[ch]' -o -name '*.go' ! -name '*_test.go')
ARCH := $(if $(filter arm64 aarch64,$(shell uname -m)),arm64,x64)

ifeq ($(shell uname -s),Darwin)
PLATFORM := darwin
SONAME := libflowrestore.1.dylib
LIBRARY := build/lib/libflowrestore.dylib
RUNTIME := build/lib/libflowruntime.1.dylib
LINK_LIBRARY := -Wl,-install_name,@rpath/$(SONAME),-exported_symbol,_restore,-exported_symbol,_fr_*
else
PLATFORM := linux
SONAME := libflowrestore.so.1
LIBRARY := build/lib/libflowrestore.so
RUNTIME := build/lib/libflowruntime.so.1
LINK_LIBRARY := -Wl,-soname,$(SONAME),--version-script,$(CURDIR)/capi/exports.map
endif
COMMAND := build/bin/flowrestore
# One file stands for the folder, whose libraries have versions in their names.
CODECS := build/lib/flowrestore/codecs/libvips-notices.md

.PHONY: all core test lint clean help
all: core ## Build the command, the library, and each plug-in that can be built here
core: $(COMMAND) $(LIBRARY) $(RUNTIME) ## Build only the command and the library

build/runtime/unpacked: scripts/fetch-runtime
	scripts/fetch-runtime $(@D)
	@touch $@

$(RUNTIME): build/runtime/unpacked scripts/rename-runtime
	scripts/rename-runtime build/runtime/$(PLATFORM)/$(ARCH) $@

$(CODECS): scripts/fetch-codecs
	PYTHON=$(PYTHON) scripts/fetch-codecs $(PLATFORM)-$(ARCH) $(@D)

$(COMMAND): $(GO_SOURCES) $(CODECS)
	$(GO_BUILD) -ldflags '-s -w' -o $@ ./cmd/flowrestore
	@touch $@

$(LIBRARY): $(GO_SOURCES)
	$(GO_BUILD) -buildmode=c-shared \
		-ldflags "-s -w -extldflags '$(LINK_LIBRARY)'" -o build/capi/$(SONAME) ./capi
	@mkdir -p $(@D)
	mv build/capi/$(SONAME) $(@D)/$(SONAME)
	ln -sf $(SONAME) $@

# Python with pytest, NumPy, Pillow and the linters. Depend on $(TOOLS_READY); run $(TOOLS)/NAME.
TOOLS := build/tools/bin
TOOLS_READY := build/tools/complete
$(TOOLS_READY): tests/requirements.txt
	PYTHON=$(PYTHON) scripts/environment $< $(@D)

test: ## Run the tests that need no editor and no PyTorch
lint: ## Run the linters and the type checker

clean: ## Remove all that was built
	rm -rf build

help: ## List the targets
	@grep -hE '^[a-z-]+:.*## ' $(MAKEFILE_LIST) | sed -E 's/:.*## /|/' | awk -F'|' '{printf "  %-18s %s\n", $$1, $$2}'

include $(wildcard */make.mk)
