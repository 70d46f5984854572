.PHONY: demo pictures
demo: core build/samples/coffee.png $(TOOLS_READY) ## Restore a damaged photo through the library, into build/demo.png
	FLOWRESTORE_LIBRARY=$(LIBRARY) PYTHONPATH=python $(TOOLS)/python demo/demo.py build/samples/chelsea.png build/demo.png

pictures: demo ## Remake the manual's pictures of results
	cp build/demo.png docs/images
	$(TOOLS)/python demo/tasks.py $(COMMAND) build/samples docs/images
	$(TOOLS)/python demo/prints.py $(COMMAND) build/samples docs/images
	$(TOOLS)/python demo/faces.py $(COMMAND) build/samples docs/images
	$(TOOLS)/python demo/readme.py $(COMMAND) build/samples docs/images
