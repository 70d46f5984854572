package onnx

import (
	"path/filepath"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/weights"
)

// HasMender reports that the model only removes noise, and leaves what was lost to a second set of weights.
func (m *Model) HasMender() bool { return m.mender != "" }

// Mender returns that second set.
func (m *Model) Mender() (*Model, error) {
	if m.data != nil {
		builtIn := *m
		builtIn.data, builtIn.dataInt8, builtIn.mender = weights.Mender, weights.MenderInt8, ""
		return &builtIn, nil
	}
	mender, err := ReadModel(filepath.Join(filepath.Dir(m.Name), m.mender))
	if err != nil {
		return nil, fault.New(fault.ErrModel, "model %s needs %s beside it for this task: %w", m.Name, m.mender, err)
	}
	if !mender.Mixed || m.Multiple%mender.Multiple != 0 || mender.Width != m.Width || mender.Height != m.Height {
		return nil, fault.New(fault.ErrModel, "model %s must know mixed damage, and take the sizes that %s takes", mender.Name, m.Name)
	}
	return mender, nil
}
