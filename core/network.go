package core

import (
	"context"
	"errors"
	"sync"
	"time"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/numeric/resample"
	"flowrestore/internal/picture/raster"
)

const (
	// Window sides, in pixels. The largest keeps the built-in model's working memory within
	// bounds; a model too big to ship is assumed to need several times as much for a pixel.
	largestSide, largeModelSide, smallestSide = 960, 384, 128
	largeModelBytes                           = 12 << 20

	// Waking a GPU takes about as long as a CPU needs for this many pixels, so device=auto stays
	// on the CPU until it has done them. Short jobs and first previews never wait for a driver.
	pixelsBeforeGPU = 1_500_000
)

// errSmallerTiles asks the caller to read Geometry again and retry.
var errSmallerTiles = errors.New("the device needs smaller tiles")

// Network is a FlowMap that runs in ONNX Runtime.
type Network struct {
	name     string
	open     func(device string) (session, error)
	cpu, gpu session
	model    *onnx.Model
	threads  int
	auto     bool
	cpuSide  int
	gpus     func() []string // those that device=auto may try
	now      func() time.Time

	mutex    sync.Mutex
	geometry Geometry
	device   string
	pixels   int // counts up to pixelsBeforeGPU
	searched bool
	variants map[variant]*lazySession
}

// OpenNetwork loads a model, the built-in one if path is empty. The device is "auto", "cpu" or a
// GPU provider's name.
func OpenNetwork(path, device string, threads int) (*Network, error) {
	model, err := onnx.ReadModel(path)
	if err != nil {
		return nil, err
	}
	n := &Network{name: model.Name, geometry: geometryOf(model), model: model, threads: threads, variants: map[variant]*lazySession{}, gpus: likelyGPUs, now: time.Now}
	n.open = func(device string) (session, error) { return model.Open(device, threads) }
	if err := n.start(device, path == ""); err != nil {
		return nil, err
	}
	return n, nil
}

// start tries a model out, unless it is trusted: then it is not loaded until it is run, which in float32 may be never.
func (n *Network) start(device string, trusted bool) (err error) {
	n.cpu = &lazySession{open: func() (session, error) { return n.open(onnx.CPU) }}
	n.device, n.auto, n.cpuSide = onnx.CPU, device == "auto", n.geometry.Side
	if !trusted {
		if _, err = n.cpu.Run(context.Background(), n.trialInput(0)); err != nil {
			err = n.failure(onnx.CPU, err)
		}
	}
	if err == nil && !n.auto && device != onnx.CPU {
		n.gpu, err = n.openChecked(device)
		n.device = device
	}
	if err != nil {
		n.Close()
	}
	return err
}

func geometryOf(m *onnx.Model) Geometry {
	g := Geometry{Multiple: m.Multiple, Halo: m.Halo, Side: largestSide, SMin: m.SMin, SMax: m.SMax, Grain: m.Grain, Mixed: m.Mixed}
	switch {
	case m.Width > 0:
		g.Fixed, g.Side, g.Multiple = [2]int{m.Width, m.Height}, min(m.Width, m.Height), 1
	case m.Bytes > largeModelBytes:
		g.Side = max(largeModelSide, 4*g.Multiple)
	}
	return g
}

// Close frees the network. No call may be under way.
func (n *Network) Close() {
	for _, s := range []session{n.cpu, n.gpu} {
		if s != nil {
			s.Close()
		}
	}
	for _, s := range n.variants {
		s.Close()
	}
}

// Geometry implements FlowMap.
func (n *Network) Geometry() Geometry {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	return n.geometry
}

// Device names the device that the next call will run on.
func (n *Network) Device() string {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	return n.device
}

// Velocity implements FlowMap.
func (n *Network) Velocity(ctx context.Context, x *raster.Planes, at Times) (*raster.Planes, error) {
	return n.velocity(ctx, x, at, 0)
}

// Halves returns the network twice, each with half of its threads, or nil if it has only one.
// Two windows side by side keep the cores busier than one, whose threads wait for each other at every layer.
func (n *Network) Halves() []FlowMap {
	if n.threads < 2 {
		return nil
	}
	return []FlowMap{halved{n, 1}, halved{n, 2}}
}

type halved struct {
	*Network
	half int
}

func (h halved) Velocity(ctx context.Context, x *raster.Planes, at Times) (*raster.Planes, error) {
	return h.velocity(ctx, x, at, h.half)
}

func (n *Network) velocity(ctx context.Context, x *raster.Planes, at Times, half int) (*raster.Planes, error) {
	width, height := x.Rect.Dx(), x.Rect.Dy()
	s, device := n.next(width*height, at, half)
	in := onnx.Input{X: x.Pix, Width: width, Height: height, S: float32(at.S), T: float32(at.T), Grain: at.Grain[:]}
	if at.Grain.Scale() > 1 {
		in.Finer = make([]float32, 4*len(x.Pix))
	}
	v, err := s.Run(ctx, in)
	switch {
	case err == nil && in.Finer != nil:
		large := resample.Enlarge(x.With(v), 2)
		return large.Mix(1, float32(1/(1-at.S)), large.With(in.Finer)), nil
	case err == nil:
		return x.With(v), nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case device != onnx.CPU && n.retreat(max(width, height)):
		return nil, errSmallerTiles
	}
	return nil, n.failure(device, err)
}

func (n *Network) failure(device string, err error) error {
	if errors.Is(err, fault.ErrModel) || errors.Is(err, fault.ErrRuntime) { // It could not be loaded.
		return err
	}
	if device == onnx.CPU {
		return fault.New(fault.ErrModel, "%s does not run as a flow map: %w", n.name, err)
	}
	return fault.New(fault.ErrDevice, "device %s failed: %w", device, err)
}

func (n *Network) next(pixels int, at Times, half int) (session, string) {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if n.pixels = min(n.pixels+pixels, pixelsBeforeGPU); n.pixels == pixelsBeforeGPU {
		n.search()
	}
	wanted := variant{device: n.device, mender: at.Grain.IsLoss() && n.model.HasMender(), finer: at.Grain.Scale() > 1}
	if n.device == onnx.CPU {
		// A session of one thread runs in its caller's, so both halves can share it.
		wanted.int8, wanted.half = at.Rough && n.model.Int8() != nil, min(half, max(n.threads-1, 0))
	}
	if wanted != (variant{device: n.device}) {
		return n.variant(wanted), n.device
	}
	if n.device == onnx.CPU {
		return n.cpu, n.device
	}
	return n.gpu, n.device
}

func (n *Network) variant(wanted variant) session {
	if n.variants[wanted] == nil {
		n.variants[wanted] = &lazySession{open: func() (session, error) { return wanted.open(n.model, n.threads) }}
	}
	return n.variants[wanted]
}

// retreat answers a GPU's failure, and reports whether there is anything left to try. Providers
// word a lack of memory in many ways, so every failure is first taken for one.
func (n *Network) retreat(failedSide int) bool {
	n.mutex.Lock()
	defer n.mutex.Unlock()
	g := &n.geometry
	if half := failedSide / 2 / g.Multiple * g.Multiple; g.Fixed[0] == 0 && half >= max(smallestSide, 4*g.Multiple) {
		g.Side = min(g.Side, half)
		return true
	}
	if n.auto {
		n.device, g.Side = onnx.CPU, n.cpuSide
	}
	return n.auto
}
