include packaging/windows.mk

DIST := build/dist
SYSTEM := $(subst darwin,macos,$(PLATFORM))-$(shell uname -m)
DIST_SDK := $(DIST)/flowrestore-$(VERSION)-$(SYSTEM).tar.gz
DIST_KRITA := $(DIST)/flowrestore-krita-$(VERSION)-$(SYSTEM).zip
DIST_WINDOWS_SDK := $(DIST)/flowrestore-$(VERSION)-windows-x86_64.zip
DIST_WINDOWS_KRITA := $(DIST)/flowrestore-krita-$(VERSION)-windows-x86_64.zip
LICENCES := build/licences/NOTICE.txt
SDK_SOURCES := CMakeLists.txt $(wildcard include/* examples/* packaging/*.in packaging/codec-licences/*) packaging/archive $(LICENCES)
# krita/make.mk, which says how to lay the plug-in out, has been read before this file.
KRITA_ZIP_SOURCES := $(KRITA_SOURCES) packaging/archive $(LICENCES)
MINGW_LICENCE ?= /usr/share/doc/mingw-w64-common/copyright
export MINGW_LICENCE

.PHONY: licences dist dist-sdk dist-krita dist-gimp dist-wheel dist-windows test-packages
licences: $(LICENCES)
dist-sdk: $(DIST_SDK)
dist-krita: $(DIST_KRITA)
dist-wheel: build/wheel-built
dist-windows: $(DIST_WINDOWS_SDK) $(DIST_WINDOWS_KRITA)

dist: dist-sdk dist-krita dist-wheel dist-gimp ## Make the release archives in build/dist
	@if command -v $(MINGW)gcc >/dev/null; then $(MAKE) --no-print-directory dist-windows; \
	else echo "left out the Windows archives: $(MINGW)gcc is not installed"; fi
	@ls $(DIST)

$(LICENCES): packaging/collect-licences packaging/NOTICE.txt LICENSE docs/model-card.md go.mod scripts/fetch-runtime
	GO=$(GO) PYTHON=$(PYTHON) packaging/collect-licences $(@D)

$(DIST_SDK): $(COMMAND) $(LIBRARY) $(RUNTIME) $(SDK_SOURCES)
	packaging/archive sdk $@

$(DIST_WINDOWS_SDK): $(WINDOWS_FILES) $(SDK_SOURCES)
	packaging/archive sdk $@ -DCMAKE_SYSTEM_NAME=Windows

$(DIST_KRITA): $(LIBRARY) $(RUNTIME) $(KRITA_ZIP_SOURCES)
	packaging/archive krita $@ build/lib/$(SONAME) $(RUNTIME)

$(DIST_WINDOWS_KRITA): $(WINDOWS_FILES) $(KRITA_ZIP_SOURCES)
	packaging/archive krita $@ $(WINDOWS)/flowrestore.dll $(WINDOWS)/flowrestore/*.dll

# A plug-in may have been built on another system, so it is archived as it is found.
dist-gimp: $(LICENCES)
	@for gimp in gimp-2.10 gimp-3; do \
		if [ -d build/$$gimp/flowrestore ]; then \
			packaging/archive gimp $(DIST)/flowrestore-$$gimp-$(VERSION)-$(SYSTEM).tar.gz build/$$gimp/flowrestore || exit; \
		else echo "left out $$gimp: run make $$gimp first, where its headers are installed"; fi; \
	done

# The wheel's name depends on the C library, so a stamp stands for it.
build/wheel-built: $(LIBRARY) $(RUNTIME) $(LICENCES) pyproject.toml docs/python.md python/wheel_hook.py \
		$(wildcard python/flowrestore/*.* python/flowrestore/_binding/*.py) | $(TOOLS_READY)
	rm -f $(DIST)/flowrestore-$(VERSION)-*.whl
	$(TOOLS)/python -m pip wheel --quiet --no-deps --wheel-dir $(DIST) .
	@touch $@

test-packages: dist $(TOOLS_READY) ## Test the archives, the wheel and the installed C and C++ package
	$(TOOLS)/pytest -q packaging/tests $(PYTEST_FLAGS)
