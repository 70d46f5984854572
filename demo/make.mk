.PHONY: demo
demo: core build/samples/coffee.png $(TOOLS_READY) ## Denoise a photo through the library, into build/demo.png
	$(TOOLS)/python demo/demo.py build/samples/chelsea.png build/demo.png
