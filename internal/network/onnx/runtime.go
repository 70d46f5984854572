// Package onnx loads ONNX Runtime and runs flow map networks on its execution providers.
package onnx

/*
#cgo CFLAGS: -Wall -Wextra -Werror -Wno-unused-parameter
#cgo linux LDFLAGS: -ldl
#include <stdlib.h>
#include "probe.h"
*/
import "C"

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"unsafe"

	ort "github.com/yalue/onnxruntime_go"

	"flowrestore/internal/fault"
)

// RuntimeVariable names the environment variable that overrides where the runtime is looked for.
const RuntimeVariable = "FLOWRESTORE_ONNXRUNTIME"

// The oldest runtime, 1.x, whose API the binding can use.
const oldestMinor = 25

// Self returns the path of the file that holds this code. The shared library replaces it.
var Self = os.Executable

// Home returns the folder of that file.
func Home() (string, error) {
	self, err := Self()
	if err == nil {
		self, err = filepath.EvalSymlinks(self)
	}
	return filepath.Dir(self), err
}

var (
	loading       sync.Mutex
	runtimeFolder string // once it is loaded
)

// Load loads the runtime, unless it is loaded already. After a failure it can be tried again.
func Load() error {
	loading.Lock()
	defer loading.Unlock()
	if ort.IsInitialized() {
		return nil
	}
	path, err := locate()
	if err != nil {
		return err
	}
	// With cgo this sets the C environment too, which is what the runtime reads as it loads.
	if err := os.Setenv("ORT_DISABLE_TELEMETRY", "1"); err != nil {
		return fault.New(fault.ErrRuntime, "cannot turn off ONNX Runtime's telemetry: %w", err)
	}
	if err := checkVersion(path); err != nil {
		return err
	}
	runtimeFolder = filepath.Dir(path)
	ort.SetSharedLibraryPath(path)
	if err = ort.InitializeEnvironment(ort.WithLogLevelFatal()); err == nil {
		err = ort.DisableTelemetry()
	}
	if err != nil {
		return fault.New(fault.ErrRuntime, "cannot start ONNX Runtime at %s: %w", path, err)
	}
	return nil
}

// libraryNames gives the bundled runtime's name, which is ours so that a host's loader cannot take it
// for the host's own; and then the usual one, under which a program may ship it.
func libraryNames() [2]string {
	switch runtime.GOOS {
	case "windows":
		return [2]string{"flowruntime.dll", "onnxruntime.dll"}
	case "darwin":
		return [2]string{"libflowruntime.1.dylib", "libonnxruntime.1.dylib"}
	}
	return [2]string{"libflowruntime.so.1", "libonnxruntime.so.1"}
}

// Getenv reads the process's environment as it is now. Except on Windows, Go has only a copy from when it started.
func Getenv(name string) string {
	if runtime.GOOS == "windows" {
		return os.Getenv(name)
	}
	key := C.CString(name)
	defer C.free(unsafe.Pointer(key))
	return C.GoString(C.getenv(key))
}

// loadLibrary loads a library for good, and reports whether it could.
func loadLibrary(path string) bool {
	name := C.CString(path)
	defer C.free(unsafe.Pointer(name))
	return C.probe_library(name) != 0
}

// preload loads DLLs from beside the runtime, or else from Windows' own folder. The runtime would
// load them as it needs them, and end the process if one is missing.
func preload(names ...string) error {
	if runtime.GOOS != "windows" {
		return nil
	}
	for _, name := range names {
		if !loadLibrary(filepath.Join(runtimeFolder, name)) && !loadLibrary(filepath.Join(Getenv("SystemRoot"), "System32", name)) {
			return fmt.Errorf("%s is not in %s", name, runtimeFolder)
		}
	}
	return nil
}

func locate() (string, error) {
	if path := Getenv(RuntimeVariable); path != "" {
		if _, err := os.Stat(path); err != nil {
			return "", fault.New(fault.ErrRuntime, "ONNX Runtime was not found where %s says: %w", RuntimeVariable, err)
		}
		return filepath.Abs(path)
	}
	home, err := Home()
	if err != nil {
		return "", fault.New(fault.ErrRuntime, "cannot tell where to look for ONNX Runtime (%w); set %s", err, RuntimeVariable)
	}
	// An installed package keeps it in a folder of its own, clear of any system-wide copy.
	for _, name := range libraryNames() {
		for _, folder := range []string{"flowrestore", ".", "../lib/flowrestore", "../lib"} {
			path := filepath.Join(home, folder, name)
			if _, err := os.Stat(path); err == nil {
				return path, nil
			}
		}
	}
	return "", fault.New(fault.ErrRuntime, "ONNX Runtime was not found: put %s in %s, or set %s to its path",
		libraryNames()[0], home, RuntimeVariable)
}

func checkVersion(path string) error {
	name := C.CString(path)
	defer C.free(unsafe.Pointer(name))
	var buffer [1024]C.char
	loaded := C.probe_runtime(name, &buffer[0], C.size_t(len(buffer))) != 0
	text := C.GoString(&buffer[0])
	if !loaded {
		return fault.New(fault.ErrRuntime, "cannot load ONNX Runtime from %s: %s", path, strings.TrimPrefix(text, path+": "))
	}
	var major, minor int
	if _, err := fmt.Sscanf(text, "%d.%d", &major, &minor); err != nil || major*1000+minor < 1000+oldestMinor {
		return fault.New(fault.ErrRuntime, "ONNX Runtime %s at %s is too old: 1.%d or newer is needed", text, path, oldestMinor)
	}
	return nil
}
