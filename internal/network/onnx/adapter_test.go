package onnx

import (
	"strings"
	"testing"
)

func TestTheFastGPUIsTakenUnlessTheUserChoosesAnother(t *testing.T) {
	for text, want := range map[string][3]string{
		"":       {"high_performance", "0", "high-performance"},
		"frugal": {"minimum_power", "0", "low-power"},
		"2":      {"2", "2", "high-performance"},
	} {
		t.Setenv(GPUVariable, text)
		gpu, err := wantedGPU()
		directML, cuda := gpu.forDirectML(), gpu.forCUDA()
		got := [3]string{directML["performance_preference"] + directML["device_id"], cuda["device_id"], gpu.forWebGPU()["powerPreference"]}
		if err != nil || got != want || cuda["use_tf32"] != "0" {
			t.Errorf("%q gives %q and %v", text, got, err)
		}
	}
	t.Setenv(GPUVariable, "-1")
	if _, err := wantedGPU(); err == nil || !strings.Contains(err.Error(), "fast, frugal or") {
		t.Errorf("a wrong choice gives %v", err)
	}
}
