package onnx

import (
	"sync"

	ort "github.com/yalue/onnxruntime_go"

	"flowrestore/internal/fault"
	"flowrestore/internal/network/weights"
)

// GaugeSide is the side of the patches that the gauge reads.
const GaugeSide = 32

// The gauge is small and the same for every engine, so one session serves the process.
var gauge struct {
	sync.Mutex
	session *ort.DynamicAdvancedSession
}

func gaugeSession() (*ort.DynamicAdvancedSession, error) {
	gauge.Lock()
	defer gauge.Unlock()
	if gauge.session != nil {
		return gauge.session, nil
	}
	if err := Load(); err != nil {
		return nil, err
	}
	options, err := sessionOptions(1)
	if err != nil {
		return nil, err
	}
	defer func() { _ = options.Destroy() }()
	gauge.session, err = ort.NewDynamicAdvancedSessionWithONNXData(weights.Gauge, []string{"patches"}, []string{"reading"}, options)
	if err != nil {
		return nil, fault.New(fault.ErrRuntime, "ONNX Runtime cannot load the gauge: %s", brief(err))
	}
	return gauge.session, nil
}

// Gauge fills reading from RGB patches of one photo, which lie one after another.
func Gauge(reading, patches []float32) error {
	session, err := gaugeSession()
	if err != nil {
		return err
	}
	in, err := ort.NewTensor([]int64{1, int64(len(patches) / (3 * GaugeSide * GaugeSide)), 3, GaugeSide, GaugeSide}, patches)
	if err != nil {
		return err
	}
	defer func() { _ = in.Destroy() }()
	out, err := ort.NewTensor([]int64{1, int64(len(reading))}, reading)
	if err != nil {
		return err
	}
	defer func() { _ = out.Destroy() }()
	if err := session.Run([]ort.Value{in}, []ort.Value{out}); err != nil {
		return fault.New(fault.ErrRuntime, "ONNX Runtime cannot run the gauge: %s", brief(err))
	}
	return checkFinite(reading)
}
