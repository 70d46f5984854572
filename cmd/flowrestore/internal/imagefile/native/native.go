// Package native loads the C libraries that scripts/fetch-codecs puts beside the command. They are
// loaded when first needed, not linked, so that building takes only Go and a C compiler.
package native

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// FolderVariable names the environment variable that overrides where the libraries are looked for.
const FolderVariable = "FLOWRESTORE_CODECS"

// Load loads the libraries whose names start so, in order, and returns the addresses of some
// functions of the last. The libraries stay loaded.
func Load(functions string, libraries ...string) (addresses []uintptr, err error) {
	var find func(name string) uintptr
	var path string
	for _, name := range libraries {
		if path, err = locate(name); err != nil {
			return nil, err
		}
		if find, err = open(path); err != nil {
			return nil, fmt.Errorf("cannot load %s: %w", path, err)
		}
	}
	for _, name := range strings.Fields(functions) {
		address := find(name)
		if address == 0 {
			return nil, fmt.Errorf("%s is not the right version: it lacks %s", path, name)
		}
		addresses = append(addresses, address)
	}
	return addresses, nil
}

func locate(name string) (string, error) {
	folders := []string{os.Getenv(FolderVariable)}
	if folders[0] == "" {
		self, err := os.Executable()
		if err == nil {
			self, err = filepath.EvalSymlinks(self)
		}
		if err != nil {
			return "", fmt.Errorf("cannot tell where to look for %s (%w); set %s", name, err, FolderVariable)
		}
		home := filepath.Dir(self)
		folders = []string{filepath.Join(home, "../lib/flowrestore/codecs"), filepath.Join(home, "flowrestore/codecs")}
	}
	for _, folder := range folders {
		entries, _ := os.ReadDir(folder)
		for _, entry := range entries {
			file := entry.Name()
			if strings.HasPrefix(file, name) && (strings.Contains(file, ".so") || strings.HasSuffix(file, ".dll") || strings.HasSuffix(file, ".dylib")) {
				return filepath.Abs(filepath.Join(folder, file))
			}
		}
	}
	return "", fmt.Errorf("%s was not found in %s: keep the command with the folders that it came with, or set %s",
		name, strings.Join(folders, " or "), FolderVariable)
}
