package onnx

import (
	"sync"

	ort "github.com/yalue/onnxruntime_go"
)

// A session keeps the memory that its largest run needed, so a job that uses both the int8 and the
// float32 model would hold that twice. Instead all sessions share an arena, which goes with the last.
var arena struct {
	sync.Mutex
	users int
}

// The arena starts this large, since it cannot join separate blocks. Pages count only once used.
const arenaBytes = 400 << 20

// By default a tensor may be handed a free block of nearly twice its size.
const mostWaste = 1 << 20

// joinArena makes a session that is about to be created use the arena, until leaveArena.
func joinArena(options *ort.SessionOptions) error {
	if err := options.AddSessionConfigEntry("session.use_env_allocators", "1"); err != nil {
		return err
	}
	arena.Lock()
	defer arena.Unlock()
	if arena.users == 0 {
		const unlimited, usual = 0, -1
		config, err := ort.NewArenaCfg(unlimited, usual, arenaBytes, mostWaste)
		if err != nil {
			return err
		}
		defer config.Destroy()
		memory, err := ort.GetMemoryInfo()
		if err == nil {
			err = ort.CreateAndRegisterAllocator(memory, config)
		}
		if err != nil {
			return err
		}
	}
	arena.users++
	return nil
}

func leaveArena() {
	arena.Lock()
	defer arena.Unlock()
	if arena.users--; arena.users == 0 {
		if memory, err := ort.GetMemoryInfo(); err == nil {
			_ = ort.UnregisterAllocator(memory)
		}
	}
}
