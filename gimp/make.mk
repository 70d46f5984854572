# The GIMP filter: a self-contained folder for each version. docs/gimp.md is its manual.

GIMP_SOURCES := $(wildcard gimp/*.c gimp/filter/*.c gimp/dialog/*.c)
GIMP_HEADERS := include/flowrestore.h $(wildcard gimp/*.h gimp/*/*.h)
GIMP_PACKAGE_2.10 := gimpui-2.0 gegl-0.4 gmodule-no-export-2.0
GIMP_PACKAGE_3 := gimpui-3.0 gegl-0.4 gmodule-no-export-2.0
GIMP_BUILDABLE := $(foreach v,2.10 3,$(shell pkg-config --exists $(GIMP_PACKAGE_$v) 2>/dev/null && echo gimp-$v))
GIMP_FILES := flowrestore $(SONAME) $(notdir $(RUNTIME))

.PHONY: gimp-2.10 gimp-3 install-gimp uninstall-gimp test-gimp gimp-screenshot lint-gimp
all: $(GIMP_BUILDABLE)
lint: lint-gimp

gimp-2.10: $(addprefix build/gimp-2.10/flowrestore/,$(GIMP_FILES)) ## Build the filter for GIMP 2.10
gimp-3: $(addprefix build/gimp-3/flowrestore/,$(GIMP_FILES)) ## Build the filter for GIMP 3

# GIMP's headers are system headers here, since GTK 2's do not pass -Werror.
build/gimp-%/flowrestore/flowrestore: $(GIMP_SOURCES) $(GIMP_HEADERS) $(wildcard gimp/v*/main.c)
	@pkg-config --exists $(GIMP_PACKAGE_$*) || { echo "GIMP $*'s headers are not installed: see docs/gimp.md" >&2; exit 1; }
	@mkdir -p $(@D)
	$(CC) -std=gnu11 -O2 $(WARNINGS) $(CFLAGS) -Iinclude -Igimp -Igimp/v$(basename $*) \
		$$(pkg-config --cflags $(GIMP_PACKAGE_$*) | sed -E 's/(^| )-I/ -isystem /g') \
		-o $@ gimp/v$(basename $*)/main.c $(GIMP_SOURCES) $(LDFLAGS) $$(pkg-config --libs $(GIMP_PACKAGE_$*)) -lm

# No run bit, or GIMP might take the libraries for plug-ins.
build/gimp-%/flowrestore/$(SONAME): $(LIBRARY)
	@mkdir -p $(@D)
	install -m 644 $< $@

build/gimp-%/flowrestore/$(notdir $(RUNTIME)): $(RUNTIME)
	@mkdir -p $(@D)
	install -m 644 $< $@

install-gimp: $(GIMP_BUILDABLE) ## Install the GIMP filter for this user
	@gimp/install build

uninstall-gimp: ## Remove the GIMP filter for this user
	@gimp/install --remove

test-gimp: $(COMMAND) $(TOOLS_READY) ## Test the filter in both GIMPs, once .ci/gimp has set them up
	$(TOOLS)/pytest -q gimp/tests

gimp-screenshot: $(COMMAND) $(TOOLS_READY) ## Take docs/images/gimp.png again, once .ci/gimp has set GIMP up
	.ci/gimp build
	$(TOOLS)/python gimp/tests/screenshot.py docs/images/gimp.png

lint-gimp: $(TOOLS_READY)
	$(TOOLS)/ruff check gimp
	$(TOOLS)/ruff format --check gimp
