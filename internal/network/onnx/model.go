package onnx

import (
	"cmp"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"slices"

	ort "github.com/yalue/onnxruntime_go"
	"golang.org/x/sys/cpu"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/weights"
)

// newestFormat is the latest version of the metadata that is understood. docs/models.md has it.
const newestFormat = 2

// Model is an ONNX file with a flow map's inputs and output, and what its metadata says.
type Model struct {
	Name           string // the path, or a description
	Bytes          int64
	Multiple, Halo int
	Width, Height  int // 0 if any size will do
	SMin, SMax     float64
	Grain          bool
	Mixed          bool   // it knows mixed damage, takes the longer grain and has the output finer
	finer          bool   // its sessions return that output
	mender         string // the file beside it that takes over when something was lost, if there is one
	data, dataInt8 []byte
}

// ReadModel checks a model file, or the built-in one if path is empty.
func ReadModel(path string) (*Model, error) {
	if err := Load(); err != nil {
		return nil, err
	}
	m := &Model{Name: path, Multiple: 32, Halo: 32, SMax: 1}
	if path == "" {
		m.Name, m.data, m.dataInt8, m.Bytes = "the built-in model", weights.Prior, weights.PriorInt8, int64(len(weights.Prior))
	} else {
		info, err := os.Stat(path)
		if err != nil {
			return nil, fault.New(fault.ErrModel, "cannot open the model: %w", err)
		}
		m.Bytes = info.Size()
	}
	options, err := ort.NewSessionOptions()
	if err != nil {
		return nil, fault.New(fault.ErrRuntime, "ONNX Runtime: %w", err)
	}
	defer func() { _ = options.Destroy() }()
	// These sessions are only looked at.
	_ = errors.Join(options.SetGraphOptimizationLevel(ort.GraphOptimizationLevelDisableAll),
		options.SetIntraOpNumThreads(1), options.SetLogSeverityLevel(ort.LoggingLevelFatal))
	if err := m.readMetadata(cmp.Or(m.Int8(), m), options); err != nil {
		return nil, err
	}
	if path == "" {
		return m, nil
	}
	return m, m.readSignature(options)
}

// Int8 returns the model's 8-bit twin, or nil if it has none or this processor would gain little.
func (m *Model) Int8() *Model {
	if m.dataInt8 == nil || !cpu.X86.HasAVX2 && !cpu.ARM64.HasASIMDDP {
		return nil
	}
	twin := *m
	twin.data = m.dataInt8
	return &twin
}

// WithFiner returns a Mixed model whose sessions give the output finer too.
func (m *Model) WithFiner() *Model {
	both := *m
	both.finer = true
	return &both
}

func (m *Model) unreadable(err error) error {
	return fault.New(fault.ErrModel, "%s is not an ONNX model that this runtime can load: %s", m.Name, brief(err))
}

func (m *Model) load(inputs, outputs []string, options *ort.SessionOptions) (*ort.DynamicAdvancedSession, error) {
	return offHostThread(func() (*ort.DynamicAdvancedSession, error) {
		if m.Mixed && !m.finer {
			if plain, err := m.openPruned(inputs, outputs, options); err == nil {
				return plain, nil
			}
		}
		if m.data != nil {
			return ort.NewDynamicAdvancedSessionWithONNXData(m.data, inputs, outputs, options)
		}
		return ort.NewDynamicAdvancedSession(m.Name, inputs, outputs, options)
	})
}

// openPruned fails for a model that has subgraphs, or weights in other files.
func (m *Model) openPruned(inputs, outputs []string, options *ort.SessionOptions) (_ *ort.DynamicAdvancedSession, err error) {
	data := m.data
	if data == nil {
		if data, err = os.ReadFile(m.Name); err != nil {
			return nil, err
		}
	}
	return ort.NewDynamicAdvancedSessionWithONNXData(withoutOutput(data, "finer"), inputs, outputs, options)
}

// readMetadata takes it from the model itself, or from its smaller twin.
func (m *Model) readMetadata(from *Model, options *ort.SessionOptions) error {
	session, err := from.load([]string{"x"}, []string{"v"}, options)
	if err != nil {
		return m.unreadable(err)
	}
	defer func() { _ = session.Destroy() }()
	metadata, err := session.GetModelMetadata()
	if err != nil {
		return m.unreadable(err)
	}
	defer func() { _ = metadata.Destroy() }()
	format := newestFormat
	for _, field := range []struct {
		key   string
		value any
	}{
		{"format", &format}, {"multiple", &m.Multiple}, {"halo", &m.Halo}, {"size", &m.Width},
		{"s_min", &m.SMin}, {"s_max", &m.SMax}, {"grain", &m.Grain}, {"mixed", &m.Mixed}, {"mender", &m.mender},
	} {
		text, present, err := metadata.LookupCustomMetadataMap("flowrestore." + field.key)
		if err != nil || present && json.Unmarshal([]byte(text), field.value) != nil {
			return fault.New(fault.ErrModel, "model %s has %q for flowrestore.%s, which is not a valid value", m.Name, text, field.key)
		}
		if format > newestFormat {
			return fault.New(fault.ErrModel, "model %s has format %d, but this version reads up to %d: update flowrestore", m.Name, format, newestFormat)
		}
	}
	if m.Mixed && !m.Grain {
		return fault.New(fault.ErrModel, "model %s sets flowrestore.mixed, which needs flowrestore.grain", m.Name)
	}
	if m.HasMender() && (!m.Mixed || !filepath.IsLocal(m.mender)) {
		return fault.New(fault.ErrModel, "model %s sets flowrestore.mender, which needs flowrestore.mixed, and must name a file beside it", m.Name)
	}
	m.Height = m.Width
	if m.Multiple < 1 || m.Multiple > 128 || m.Halo < 0 || m.Halo > 256 || m.Width < 0 || m.Width > 4096 ||
		m.SMin < 0 || m.SMin >= m.SMax || m.SMax > 1 {
		return fault.New(fault.ErrModel, "model %s has metadata out of range: multiple must be 1 to 128, halo 0 to 256, "+
			"size 0 to 4096, and 0 <= s_min < s_max <= 1", m.Name)
	}
	return nil
}

func (m *Model) readSignature(options *ort.SessionOptions) error {
	inputs, outputs, err := ort.GetInputOutputInfoWithOptions(m.Name, options)
	if err != nil {
		return m.unreadable(err)
	}
	for _, want := range []struct {
		among       []ort.InputOutputInfo
		name, shape string
		rank        int
	}{
		{inputs, "x", "input x [N,3,H,W]", 4}, {inputs, "s", "input s [N]", 1},
		{inputs, "t", "input t [N]", 1}, {outputs, "v", "output v [N,3,H,W]", 4},
	} {
		i := slices.IndexFunc(want.among, func(info ort.InputOutputInfo) bool { return info.Name == want.name })
		if i < 0 {
			return fault.New(fault.ErrModel, "model %s is not a flow map: it has no %s", m.Name, want.shape)
		}
		info := want.among[i]
		dims := info.Dimensions
		if info.DataType != ort.TensorElementDataTypeFloat || len(dims) != want.rank || dims[0] > 1 ||
			want.rank == 4 && dims[1] > 0 && dims[1] != 3 {
			return fault.New(fault.ErrModel, "model %s needs a float32 %s with N free or 1, but has %v of shape %v",
				m.Name, want.shape, info.DataType, dims)
		}
		if want.name == "x" && max(dims[2], dims[3]) > 0 {
			m.Height, m.Width = fixedOr(dims[2], dims[3]), fixedOr(dims[3], dims[2])
		}
	}
	return nil
}

func fixedOr(side, other int64) int {
	if side > 0 {
		return int(side)
	}
	return int(other)
}
