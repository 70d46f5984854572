package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"flowrestore/cmd/flowrestore/internal/imagefile"
)

// Photos that cannot be read. Other files in a folder are passed over in silence.
var otherPhotos = strings.Fields(".arw .cr2 .cr3 .dng .exr .jxl .nef .orf .psd .raf .rw2")

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() && path != imagefile.Standard
}

// isSpecial spots a pipe or a device, which may keep its reader waiting for ever, and a link to a folder.
func isSpecial(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular()
}

// inputs lists the files that the arguments name, with folders opened.
func (o *options) inputs(args []string, c console) ([]item, error) {
	if slices.Contains(args, imagefile.Standard) {
		if len(args) > 1 {
			return nil, badUsage("- is standard input, and must be the only input")
		}
		if isTerminal(os.Stdin) {
			return nil, badUsage("- is standard input, which is the terminal: pipe an image in, or name a file")
		}
	}
	var items []item
	for _, arg := range args {
		if !isFolder(arg) {
			items = append(items, item{input: arg})
			continue
		}
		found := o.folderItems(arg, "", c)
		if len(found) == 0 {
			advice := ""
			if !o.recursive {
				advice = "; --recursive looks in its subfolders too"
			}
			found = []item{{input: arg, err: fmt.Errorf("%s holds no images%s", arg, advice)}}
		}
		items = append(items, found...)
	}
	return items, nil
}

// folderItems lists a subfolder of top. It does not follow links to folders, which may form a loop.
func (o *options) folderItems(top, subfolder string, c console) (items []item) {
	folder := filepath.Join(top, subfolder)
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		switch path := filepath.Join(folder, entry.Name()); {
		case entry.Name()[0] == '.':
		case entry.IsDir():
			// What an earlier run wrote is not to be restored again.
			if o.recursive && (o.output == "" || identity(path) != identity(o.output)) {
				items = append(items, o.folderItems(top, filepath.Join(subfolder, entry.Name()), c)...)
			}
		case imagefile.HasImageExtension(path) && isSpecial(path):
			c.report("warning: %s: skipped; it is not an ordinary file", path)
		case imagefile.HasImageExtension(path):
			items = append(items, item{input: path, subfolder: subfolder, listed: true})
		case slices.Contains(otherPhotos, strings.ToLower(filepath.Ext(path))):
			c.report("warning: %s: skipped; convert it to TIFF or PNG first", path)
		}
	}
	if err != nil {
		items = append(items, item{input: folder, err: err})
	}
	return items
}
