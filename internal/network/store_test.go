package network

import (
	"image"
	"path/filepath"
	"slices"
	"testing"

	"flowrestore/internal/network/conditioning"
	"flowrestore/internal/network/onnx"
	"flowrestore/internal/picture/raster"
)

func builtInStore(t *testing.T) *Store {
	onnx.Self = func() (string, error) { return filepath.Abs("../../build/lib/libflowrestore.so") }
	s, err := Open("", "auto", 1)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

func TestANetworkIsLoadedOnceAndOnlyToBeRun(t *testing.T) {
	s, x := builtInStore(t), raster.New(image.Rect(0, 0, 16, 16), 3, 1)
	var loaded []string
	s.open = func(f form) (session, error) {
		loaded = append(loaded, f.source.Name)
		return f.open()
	}
	for _, damage := range []conditioning.Damage{conditioning.Encoded{}, conditioning.Holes{}, conditioning.Round{Number: 1, Sigma: 1}, conditioning.Mix{}} {
		n, err := s.Network(RoleFor(damage))
		if err == nil {
			_, err = n.Int8(true).Velocity(t.Context(), x, 0.8, 0.9, damage)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	ending := map[bool]string{false: ".onnx", true: "-int8.onnx"}[onnx.HasQuickInt8()]
	if want := []string{"the built-in model prior" + ending, "the built-in model mender" + ending}; !slices.Equal(loaded, want) {
		t.Errorf("loaded %q, want %q", loaded, want)
	}
}

func TestLeavingOutAnOutputChangesNoOther(t *testing.T) {
	n, _ := builtInStore(t).Network(Denoise)
	x := raster.New(image.Rect(0, 0, 16, 16), 3, 1).AddNoise(0.3, 0, 0)
	both, inputs := n.flowTensors(x, 0.8, 0.9, conditioning.Enlargement{Scale: 2, Finer: true})
	alone := []Tensor{{Name: "v", Data: make([]float32, len(x.Pix)), Shape: both[0].Shape}}
	for _, outputs := range [][]Tensor{both, alone} {
		if err := n.Run(t.Context(), outputs, inputs); err != nil {
			t.Fatal(err)
		}
	}
	if !slices.Equal(both[0].Data, alone[0].Data) || slices.Max(alone[0].Data) == 0 {
		t.Error("v has changed, or is empty")
	}
}

func TestWindowsFollowTheDeclaredMemoryAndKeepTheHalo(t *testing.T) {
	for _, c := range []struct {
		bytes   int
		entries map[string]string
		side    int
	}{
		{1 << 20, nil, 960},
		{50 << 20, nil, 384},
		{50 << 20, map[string]string{"memory": "1200"}, 512},
		{50 << 20, map[string]string{"halo": "200", "multiple": "8"}, 464},
		{1 << 20, map[string]string{"size": "128"}, 128},
	} {
		if m, err := parseManifest("m", c.bytes, c.entries); err != nil || m.Side() != c.side {
			t.Errorf("%d bytes and %v give a side of %d, want %d (%v)", c.bytes, c.entries, m.Side(), c.side, err)
		}
	}
}

func TestAModelsTuningReplacesOnlyWhatItNames(t *testing.T) {
	m, err := parseManifest("m", 1, map[string]string{"tuning": `{"deblur": {"disc": {"steps": 2}}}`})
	want := DefaultTuning()
	if want.Deblur.Disc.Steps = 2; err != nil || m.Tuning != want || want == DefaultTuning() {
		t.Errorf("got %+v and %v", m.Tuning, err)
	}
	if _, err := parseManifest("m", 1, map[string]string{"tuning": `{"phase": {"to": 0}}`}); err == nil {
		t.Error("a sigma of 0 was taken")
	}
}
