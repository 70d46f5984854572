package task

import (
	"testing"

	"flowrestore/core"
	_ "flowrestore/internal/picture/testkit"
) // finds the runtime

// prepared returns a job that has looked at its image, and the built-in network.
func prepared(t *testing.T, request Request) (*Job, *core.Network) {
	t.Helper()
	network, err := core.OpenNetwork("", "cpu", 2)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(network.Close)
	j, err := New(request)
	if err == nil {
		err = j.Prepare(t.Context(), network, 2, nil)
	}
	if err != nil {
		t.Fatal(err)
	}
	return j, network
}
