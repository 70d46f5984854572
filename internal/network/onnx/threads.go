package onnx

import (
	ort "github.com/yalue/onnxruntime_go"

	"flowrestore/internal/fault"
)

// offHostThread opens a session on one of Go's own threads. The session's threads inherit their signal
// mask from it, and on a host's thread they would take the host's signals.
func offHostThread(open func() (*ort.DynamicAdvancedSession, error)) (session *ort.DynamicAdvancedSession, err error) {
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer fault.Recover(&err)
		session, err = open()
	}()
	<-done
	return session, err
}
