package plugin

import "flowrestore/internal/network/onnx"

// Device says whether a device can run the built-in model here.
type Device struct {
	Name    string
	Problem string // why it cannot; empty if it can
	Chosen  bool   // device auto takes it for long jobs
}

// Devices tries each device, which may take a few seconds.
func Devices() ([]Device, error) {
	auto, err := OpenEngine(EngineOptions{})
	if err != nil {
		return nil, err
	}
	chosen := auto.models.Settle()
	auto.Close()
	devices := []Device{{Name: onnx.CPU, Chosen: chosen == onnx.CPU}}
	for _, provider := range onnx.Providers {
		device := Device{Name: provider.Name, Chosen: provider.Name == chosen}
		if err := try(provider); err != nil {
			device.Problem = err.Error()
		}
		devices = append(devices, device)
	}
	return devices, nil
}

func try(provider onnx.Provider) error {
	if provider.Hardware == nil { // It would compile for minutes.
		return provider.Offered()
	}
	engine, err := OpenEngine(EngineOptions{Device: provider.Name})
	if err == nil {
		engine.Close()
	}
	return err
}
