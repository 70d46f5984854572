//go:build !linux

package atomicfile

func newDraft(folder string) (draft, error) { return newNamedDraft(folder) }
