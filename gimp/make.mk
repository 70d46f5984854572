# The GIMP filter: a self-contained folder for each version. docs/gimp.md is its manual.

GIMP_SOURCES := $(wildcard gimp/v2/*.c gimp/v2/*/*.c)
GIMP_HEADERS := include/flowrestore.h $(wildcard gimp/v2/*.h gimp/v2/*/*.h)
GIMP_PACKAGES := gimpui-2.0 gegl-0.4 gmodule-no-export-2.0
GIMP_BUILDABLE := gimp-3 $(shell pkg-config --exists $(GIMP_PACKAGES) 2>/dev/null && echo gimp-2.10)
GIMP_2 := build/gimp-2.10/flowrestore
GIMP_3_SOURCES := gimp/v3/stage $(wildcard gimp/v3/*.py gimp/v3/*/*.py python/flowrestore/_binding/*.py python/dialog/*.py)

.PHONY: gimp-2.10 gimp-3 install-gimp uninstall-gimp test-gimp test-gimp-3.2 gimp-screenshot lint-gimp
all: $(GIMP_BUILDABLE)
lint: lint-gimp

gimp-2.10: $(addprefix $(GIMP_2)/,flowrestore $(SONAME) $(notdir $(RUNTIME))) ## Build the filter for GIMP 2.10
gimp-3: build/gimp-3/flowrestore/flowrestore.py ## Lay out the plug-in for GIMP 3

build/gimp-3/flowrestore/flowrestore.py: $(GIMP_3_SOURCES) $(LIBRARY) $(RUNTIME)
	gimp/v3/stage build/gimp-3 build/lib/$(SONAME) $(RUNTIME)

# GIMP's headers are system headers here, since GTK 2's do not pass -Werror.
$(GIMP_2)/flowrestore: $(GIMP_SOURCES) $(GIMP_HEADERS)
	@pkg-config --exists $(GIMP_PACKAGES) || { echo "GIMP 2.10's headers are not installed: see docs/gimp.md" >&2; exit 1; }
	@mkdir -p $(@D)
	$(CC) -std=gnu11 -O2 $(WARNINGS) $(CFLAGS) -Iinclude -Igimp/v2 \
		$$(pkg-config --cflags $(GIMP_PACKAGES) | sed -E 's/(^| )-I/ -isystem /g') \
		-o $@ $(GIMP_SOURCES) $(LDFLAGS) $$(pkg-config --libs $(GIMP_PACKAGES)) -lm

# No run bit, or GIMP might take the libraries for plug-ins.
$(GIMP_2)/$(SONAME): $(LIBRARY)
	@mkdir -p $(@D)
	install -m 644 $< $@

$(GIMP_2)/$(notdir $(RUNTIME)): $(RUNTIME)
	@mkdir -p $(@D)
	install -m 644 $< $@

install-gimp: $(GIMP_BUILDABLE) ## Install the GIMP filter for this user
	@gimp/install build

uninstall-gimp: ## Remove the GIMP filter for this user
	@gimp/install --remove

test-gimp: gimp-2.10 gimp-3 $(COMMAND) $(TOOLS_READY) ## Test the filter in both GIMPs, once .ci/gimp has set them up
	$(TOOLS)/pytest -q gimp/tests $(PYTEST_FLAGS)

test-gimp-3.2: gimp-3 $(COMMAND) $(TOOLS_READY) ## Test it in GIMP 3.2, once .ci/gimp-3.2 has set that up
	GIMP_HOST=.ci/gimp-sid $(TOOLS)/pytest -q gimp/tests/test_*.py gimp/tests/since_3_2.py -k 'not 2.10' $(PYTEST_FLAGS)

gimp-screenshot: gimp-3 $(COMMAND) $(TOOLS_READY) ## Take docs/images/gimp.png again, once .ci/gimp has set GIMP up
	$(TOOLS)/python gimp/tests/screenshot.py docs/images/gimp.png

lint-gimp: $(TOOLS_READY)
	cd gimp/v3 && ../../$(TOOLS)/mypy flowrestore.py flowrestore_gimp
