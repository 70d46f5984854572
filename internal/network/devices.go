package network

import (
	"cmp"
	"context"
	"image"
	"math"
	"slices"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/raster"
)

const (
	// Waking a GPU takes about as long as a CPU needs for this many pixels, so device=auto stays
	// on the CPU until it has done them. Short jobs and first previews never wait for a driver.
	pixelsBeforeGPU = 1_500_000

	windowsForGPU = 6 // under way at once

	checkSide, raceSide, smallestSide = 64, 256, 128
	// A GPU's output may differ from the CPU's by this share of its range. It allows half precision, and is
	// far below the difference that black or garbled output makes.
	gpuTolerance = 0.05
	// A GPU must be this many times as fast as the CPU to be worth its memory and its risks.
	gpuAdvantage = 1.2
	// Some providers compile again for each size. A job meets a new one in about every eighth tile, and a
	// tile has six times the pixels of the race.
	racesPerNewSize = 8 * 6
)

// placement is where a store's networks run. The store's mutex guards it.
type placement struct {
	auto, searched bool
	device         string
	side           int             // if not 0, the longest that is left to try on the GPU
	pixels         int             // counts up to pixelsBeforeGPU
	suitsGPU       map[*model]bool // of the networks that have been tried there
}

// Device names the device that the next call will run on.
func (s *Store) Device() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.device
}

// Settle makes device=auto choose now, and returns the device in use.
func (s *Store) Settle() string {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.search()
	return s.device
}

// Expect tells the store how many pixels its networks are about to see, so that device=auto need not begin long work on the CPU.
func (s *Store) Expect(pixels int) {
	if pixels >= pixelsBeforeGPU {
		s.Settle()
	}
}

// Side returns the longest side that a flow map may be given now.
func (s *Store) Side() int {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return cmp.Or(s.side, s.denoise.Side())
}

// place counts a call, and says where to make it, and whether the model has been checked on the GPU.
func (s *Store) place(m *model, picture Tensor) (device string, checked bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	sides := picture.Shape[len(picture.Shape)-2:]
	if s.pixels = min(s.pixels+sides[0]*sides[1], pixelsBeforeGPU); s.pixels == pixelsBeforeGPU {
		s.search()
	}
	suits, checked := s.suitsGPU[m]
	if m.onlyCPU || checked && !suits {
		return onnx.CPU, true
	}
	return s.device, checked
}

// judge notes whether a network other than a flow map may run on the GPU.
func (s *Store) judge(m *model, suits bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.suitsGPU[m] = suits
}

// agree reports that a GPU's output is near enough to the CPU's.
func agree(want, got []float32) bool {
	allowed := gpuTolerance * max(1, slices.Max(want), -slices.Min(want))
	return slices.EqualFunc(want, got, func(a, b float32) bool { return max(a-b, b-a) <= allowed })
}

func likelyGPUs() []string {
	var names []string
	for _, provider := range onnx.Providers {
		if provider.Hardware != nil && provider.Hardware() {
			names = append(names, provider.Name)
		}
	}
	return names
}

// search moves device=auto, once, to the best GPU that is right and faster. The mutex is held.
func (s *Store) search() {
	if !s.auto || s.searched {
		return
	}
	s.searched = true
	for _, device := range s.gpus() {
		if s.checkGPU(device) == nil && gpuAdvantage*s.seconds(device) < s.seconds(onnx.CPU) {
			s.device = device
			return
		}
		s.closeSessions(func(f form) bool { return f.device == device })
	}
}

// checkGPU compares a small tile with the CPU's: some drivers return black.
func (s *Store) checkGPU(device string) error {
	got, err := s.trial(context.Background(), device, checkSide, false)
	if err != nil {
		return err
	}
	want, err := s.trial(context.Background(), onnx.CPU, checkSide, false)
	if err != nil {
		return err
	}
	if !agree(want, got) {
		return fault.New(fault.ErrDevice, "device %s gives wrong results: update its driver, or use the cpu", device)
	}
	return nil
}

// seconds says how long a device takes as a job would use it: the CPU in int8, and on tiles of several sizes.
func (s *Store) seconds(device string) float64 {
	var took [3]float64 // to load and warm up, for a new size, and for that again
	for i, side := range [...]int{raceSide / 2, raceSide, raceSide} {
		began := s.now()
		if _, err := s.trial(context.Background(), device, side, true); err != nil {
			return math.Inf(1)
		}
		took[i] = s.now().Sub(began).Seconds()
	}
	return took[2] + max(took[1]-took[2], 0)/racesPerNewSize
}

// trial runs the flow map on noise of about the given side, in a size that it takes. The mutex is held.
func (s *Store) trial(ctx context.Context, device string, side int, int8 bool) (v []float32, err error) {
	n := Network{Manifest: s.FlowMap(), store: s, model: s.denoise, int8: int8}
	r := raster.Align(image.Rect(0, 0, max(side, 16), max(side, 16)), n.Multiple)
	if n.Width > 0 {
		r.Max = image.Pt(n.Width, n.Height)
	}
	at := min(max(0.8, n.SMin), n.SMax)
	outputs, inputs := n.flowTensors(raster.New(r, 3, 1).AddNoise(0.2, 0, 0), at, at, conditioning.Encoded{})
	return outputs[0].Data, s.session(n.form(device, outputs, inputs)).Run(ctx, outputs, inputs)
}

// retreat answers a flow map's failure on the GPU, and reports whether there is anything left to try.
// Providers word a lack of memory in many ways, so every failure is first taken for one.
func (s *Store) retreat(failedSide int) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	m := s.denoise
	if half := failedSide / 2 / m.Multiple * m.Multiple; m.Width == 0 && half >= max(smallestSide, m.leastSide()) {
		s.side = min(cmp.Or(s.side, half), half)
		return true
	}
	if s.auto {
		s.device, s.side = onnx.CPU, 0
	}
	return s.auto
}
