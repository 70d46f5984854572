package native

import "golang.org/x/sys/windows"

func open(path string) (find func(name string) uintptr, err error) {
	// The flag has its own dependencies looked for beside it.
	library, err := windows.LoadLibraryEx(path, 0, windows.LOAD_WITH_ALTERED_SEARCH_PATH)
	return func(name string) uintptr {
		address, _ := windows.GetProcAddress(library, name)
		return address
	}, err
}
