//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// inheritAccess copies the mode. On Windows, the access list comes from the folder.
func inheritAccess(file *os.File, replaced fs.FileInfo) { _ = file.Chmod(replaced.Mode().Perm()) }
