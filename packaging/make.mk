include packaging/windows.mk packaging/arm64.mk

DIST := build/dist
SYSTEM := $(subst darwin,macos,$(PLATFORM))-$(shell uname -m)
DIST_SDK := $(DIST)/flowrestore-$(VERSION)-$(SYSTEM).tar.xz
DIST_KRITA := $(DIST)/flowrestore-krita-$(VERSION)-$(SYSTEM).zip
DIST_GIMP := $(DIST)/flowrestore-gimp-3-$(VERSION)-$(SYSTEM).zip
DIST_GIMP_2 := $(DIST)/flowrestore-gimp-2.10-$(VERSION)-$(SYSTEM).tar.gz
DIST_WINDOWS_GIMP := $(DIST)/flowrestore-gimp-3-$(VERSION)-windows-x86_64.zip
DIST_WINDOWS_SDK := $(DIST)/flowrestore-$(VERSION)-windows-x86_64.zip
DIST_WINDOWS_KRITA := $(DIST)/flowrestore-krita-$(VERSION)-windows-x86_64.zip
DIST_ARM64_SDK := $(DIST)/flowrestore-$(VERSION)-linux-aarch64.tar.xz
LICENCES := build/licences/NOTICE.txt
CODEC_LICENCES := $(shell find packaging/codec-licences -type f)
SDK_SOURCES := CMakeLists.txt $(wildcard include/* examples/* packaging/*.in) $(CODEC_LICENCES) packaging/archive $(LICENCES)
# gimp/make.mk and krita/make.mk, which say how to lay the plug-ins out, have been read before this file.
KRITA_ZIP_SOURCES := $(KRITA_SOURCES) packaging/archive $(LICENCES)
MINGW_LICENCE ?= /usr/share/doc/mingw-w64-common/copyright
export MINGW_LICENCE

.PHONY: licences dist dist-sdk dist-krita dist-gimp dist-wheel dist-windows dist-arm64 test-packages
licences: $(LICENCES)
dist-sdk: $(DIST_SDK)
dist-krita: $(DIST_KRITA)
dist-wheel: build/wheel-native
dist-windows: $(DIST_WINDOWS_SDK) $(DIST_WINDOWS_KRITA) $(DIST_WINDOWS_GIMP) build/wheel-windows
dist-arm64: $(DIST_ARM64_SDK) build/wheel-arm64

dist: dist-sdk dist-krita dist-wheel dist-gimp ## Make the release archives in build/dist
	@if command -v $(MINGW)gcc >/dev/null; then $(MAKE) --no-print-directory dist-windows; \
	else echo "left out the Windows archives: $(MINGW)gcc is not installed"; fi
	@if [ $(SYSTEM) != linux-x86_64 ]; then :; elif command -v $(ARM64_CC) >/dev/null; then $(MAKE) --no-print-directory dist-arm64; \
	else echo "left out the ARM64 archives: $(ARM64_CC) is not installed"; fi
	@ls $(DIST)

$(LICENCES): packaging/collect-licences packaging/NOTICE.txt LICENSE docs/model-card.md go.mod scripts/fetch-runtime
	GO=$(GO) PYTHON=$(PYTHON) packaging/collect-licences $(@D)

$(DIST_SDK): $(COMMAND) $(LIBRARY) $(RUNTIME) $(SDK_SOURCES)
	packaging/archive sdk $@

$(DIST_WINDOWS_SDK): $(WINDOWS_FILES) $(SDK_SOURCES)
	packaging/archive sdk $@ -DCMAKE_SYSTEM_NAME=Windows

ifeq ($(SYSTEM),linux-x86_64)
$(DIST_ARM64_SDK): $(ARM64_FILES) $(SDK_SOURCES)
	packaging/archive sdk $@ -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64
endif

$(DIST_KRITA): $(LIBRARY) $(RUNTIME) $(KRITA_ZIP_SOURCES)
	packaging/archive krita $@ build/lib/$(SONAME) $(RUNTIME)

$(DIST_WINDOWS_KRITA): $(WINDOWS_FILES) $(KRITA_ZIP_SOURCES)
	packaging/archive krita $@ $(WINDOWS_LIBRARIES)

$(DIST_GIMP): $(LIBRARY) $(RUNTIME) $(GIMP_3_SOURCES) packaging/archive $(LICENCES)
	packaging/archive gimp-3 $@ build/lib/$(SONAME) $(RUNTIME)

$(DIST_WINDOWS_GIMP): $(WINDOWS_FILES) $(GIMP_3_SOURCES) packaging/archive $(LICENCES)
	packaging/archive gimp-3 $@ $(WINDOWS_LIBRARIES)

dist-gimp: $(DIST_GIMP) $(GIMP_BUILDABLE)
	@if [ -d $(GIMP_2) ]; then packaging/archive gimp-2.10 $(DIST_GIMP_2) $(GIMP_2); \
	else echo "left out GIMP 2.10: its headers are not installed"; fi

# A wheel's name depends on the C library, so a stamp stands for it.
WHEEL_SOURCES := $(LICENCES) $(CODEC_LICENCES) pyproject.toml docs/python.md python/wheel_hook.py $(wildcard python/flowrestore/*.* python/flowrestore/_binding/*.py)
build/wheel-native: $(COMMAND) $(LIBRARY) $(RUNTIME)
build/wheel-windows: $(WINDOWS_FILES)
build/wheel-arm64: $(ARM64_FILES)
build/wheel-native build/wheel-windows build/wheel-arm64: build/wheel-%: $(WHEEL_SOURCES) | $(TOOLS_READY)
	FLOWRESTORE_WHEEL=$* $(TOOLS)/python -m pip wheel --quiet --no-deps --wheel-dir $(DIST) .
	@touch $@

# What python/wheel_hook.py asks for.
.PHONY: wheel-native-contents wheel-windows-contents wheel-arm64-contents
wheel-native-contents: $(COMMAND) $(LIBRARY) $(RUNTIME) licences
wheel-windows-contents: $(WINDOWS_FILES) licences
wheel-arm64-contents: $(ARM64_FILES) licences

test-packages: dist $(TOOLS_READY) ## Test the archives, the wheel and the installed C and C++ package
	$(TOOLS)/pytest -q packaging/tests $(PYTEST_FLAGS)
