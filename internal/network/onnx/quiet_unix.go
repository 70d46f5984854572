//go:build unix

package onnx

import (
	"bufio"
	"io"
	"os"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

var redirecting sync.Mutex

// withoutWarnings keeps what WebGPU's adapter search prints off the host's terminal. That code has
// no logger to set, so standard error is held back meanwhile; the host's own lines follow after.
func withoutWarnings(work func() error) error {
	redirecting.Lock()
	defer redirecting.Unlock()
	held, err := os.CreateTemp(Getenv("TMPDIR"), "flowrestore")
	if err != nil {
		return work()
	}
	_ = os.Remove(held.Name())
	defer func() { _ = held.Close() }()
	terminal, err := unix.FcntlInt(uintptr(unix.Stderr), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return work()
	}
	defer func() {
		_, _ = unix.Dup2(terminal, unix.Stderr), unix.Close(terminal)
		_, _ = held.Seek(0, io.SeekStart)
		for lines := bufio.NewScanner(held); lines.Scan(); {
			if !strings.HasPrefix(lines.Text(), "Warning: ") {
				_, _ = unix.Write(unix.Stderr, []byte(lines.Text()+"\n"))
			}
		}
	}()
	_ = unix.Dup2(int(held.Fd()), unix.Stderr)
	return work()
}
