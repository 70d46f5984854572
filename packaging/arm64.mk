# The Linux ARM64 build, from another processor.

ARM64_CC ?= aarch64-linux-gnu-gcc
ARM64 := build/arm64
ARM64_GO_BUILD := GOOS=linux GOARCH=arm64 CC=$(ARM64_CC) $(GO_BUILD)
ARM64_LIBRARIES := $(ARM64)/lib/libflowrestore.so.1 $(ARM64)/lib/libflowruntime.so.1
ARM64_FILES := $(ARM64_LIBRARIES) $(ARM64)/bin/flowrestore $(ARM64)/lib/flowrestore/codecs/libvips-notices.md

.PHONY: arm64
arm64: $(ARM64_FILES) ## Cross-build the command and the library for Linux ARM64, into build/arm64

$(ARM64)/bin/flowrestore: $(GO_SOURCES)
	$(ARM64_GO_BUILD) -ldflags '-s -w' -o $@ ./cmd/flowrestore
	@touch $@

$(ARM64)/lib/libflowrestore.so.1: $(GO_SOURCES)
	$(ARM64_GO_BUILD) -buildmode=c-shared -ldflags "-s -w -extldflags '$(LINK_LIBRARY)'" -o $(ARM64)/capi/$(@F) ./capi
	@mkdir -p $(@D)
	mv $(ARM64)/capi/$(@F) $@
	ln -sf $(@F) $(@D)/libflowrestore.so

$(ARM64)/lib/libflowruntime.so.1: build/runtime/unpacked scripts/rename-runtime
	scripts/rename-runtime build/runtime/linux/arm64 $@

$(ARM64)/lib/flowrestore/codecs/libvips-notices.md: scripts/fetch-codecs
	PYTHON=$(PYTHON) scripts/fetch-codecs linux-arm64 $(@D)
