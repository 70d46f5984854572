//go:build unix

package atomicfile

import (
	"io/fs"
	"os"
	"syscall"
)

// inheritAccess gives file the permissions, group and owner of the one that it replaces, as far
// as it may: only root gives files away, and FAT has none of the three.
func inheritAccess(file *os.File, replaced fs.FileInfo) {
	if stat, ok := replaced.Sys().(*syscall.Stat_t); ok {
		_ = file.Chown(-1, int(stat.Gid))
		_ = file.Chown(int(stat.Uid), -1)
	}
	_ = file.Chmod(replaced.Mode().Perm())
}
