package onnx

import (
	"context"
	"sync"

	"flowrestore/internal/network/weights"
)

// GaugeSide is the side of the patches that the gauge reads.
const GaugeSide = 32

// The gauge is small and the same for every engine, so one session serves the process.
var gauge struct {
	sync.Mutex
	*Aide
}

// Gauge fills reading from RGB patches of one photo, which lie one after another.
func Gauge(reading, patches []float32) (err error) {
	gauge.Lock()
	if gauge.Aide == nil {
		gauge.Aide, err = openAide("the gauge", weights.Gauge, "patches", "reading", 1)
	}
	aide := gauge.Aide
	if gauge.Unlock(); err != nil {
		return err
	}
	count := len(patches) / (3 * GaugeSide * GaugeSide)
	return aide.Run(context.Background(), Tensor{reading, []int{1, len(reading)}}, Tensor{patches, []int{1, count, 3, GaugeSide, GaugeSide}})
}
