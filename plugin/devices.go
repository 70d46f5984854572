package plugin

import (
	"slices"

	"flowrestore/internal/task"
)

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
	chosen := auto.network.Settle()
	auto.Close()
	var devices []Device
	for _, name := range slices.Delete(task.DeviceNames(), 0, 1) {
		device := Device{Name: name, Chosen: name == chosen}
		if engine, err := OpenEngine(EngineOptions{Device: name}); err != nil {
			device.Problem = err.Error()
		} else {
			engine.Close()
		}
		devices = append(devices, device)
	}
	return devices, nil
}
