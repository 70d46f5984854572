# The Windows x86-64 build, with MinGW.

MINGW ?= x86_64-w64-mingw32-
WINDOWS := build/windows
WINDOWS_GO_BUILD := GOOS=windows GOARCH=amd64 CC=$(MINGW)gcc $(GO_BUILD)
WINDOWS_LIBRARIES := $(WINDOWS)/flowrestore.dll $(WINDOWS)/flowrestore/flowruntime.dll
WINDOWS_FILES := $(WINDOWS_LIBRARIES) $(addprefix $(WINDOWS)/,flowrestore.exe flowrestore.lib flowrestore/codecs/libvips-notices.md)

.PHONY: windows
windows: $(WINDOWS_FILES) ## Cross-build the command and the DLL into build/windows, with MinGW

# Go exports only the functions that are written in Go, and the header's are written in C.
$(WINDOWS)/flowrestore.def: include/flowrestore.h
	@mkdir -p $(@D)
	(echo 'LIBRARY flowrestore.dll'; echo EXPORTS; sed -nE 's/^FR_API [^(]*[ *]([a-z_]+)\(.*/\1/p' $<) >$@

$(WINDOWS)/flowrestore.lib: $(WINDOWS)/flowrestore.def
	$(MINGW)dlltool --input-def $< --output-lib $@

# Without -static-libgcc it would need a DLL of MinGW's.
$(WINDOWS)/flowrestore.dll: $(GO_SOURCES) $(WINDOWS)/flowrestore.def packaging/windows.mk
	$(WINDOWS_GO_BUILD) -buildmode=c-shared \
		-ldflags "-s -w -extldflags '-static-libgcc $(CURDIR)/$(WINDOWS)/flowrestore.def'" -o $(WINDOWS)/capi/$(@F) ./capi
	mv $(WINDOWS)/capi/$(@F) $@

$(WINDOWS)/flowrestore.exe: $(GO_SOURCES)
	$(WINDOWS_GO_BUILD) -ldflags '-s -w' -o $@ ./cmd/flowrestore
	@touch $@

# The DLLs that its GPU providers load are left out: npm's package has no licence text for them.
$(WINDOWS)/flowrestore/flowruntime.dll: build/runtime/unpacked scripts/rename-runtime
	scripts/rename-runtime build/runtime/win32/x64 $@

$(WINDOWS)/flowrestore/codecs/libvips-notices.md: scripts/fetch-codecs
	PYTHON=$(PYTHON) scripts/fetch-codecs win32-x64 $(@D)
