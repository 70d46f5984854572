package meta

import (
	"bytes"
	"encoding/binary"
)

// IPTC is one of Photoshop's resources. Each is a signature, a number, a name and its data; the
// last two are counted and padded to an even length.
const (
	resourceSignature = "8BIM"
	iptcResourceStart = resourceSignature + "\x04\x04"
)

// IPTCIn returns the IPTC records among the resources, or nil. Bare records are returned as they are.
func IPTCIn(resources []byte) []byte {
	const nameAt, recordStart = len(iptcResourceStart), "\x1c"
	if bytes.HasPrefix(resources, []byte(recordStart)) {
		return resources
	}
	for len(resources) > nameAt && bytes.HasPrefix(resources, []byte(resourceSignature)) {
		dataAt := nameAt + (int(resources[nameAt])+2)&^1 + 4
		if dataAt > len(resources) {
			return nil
		}
		size, rest := int64(binary.BigEndian.Uint32(resources[dataAt-4:])), resources[dataAt:]
		if size > int64(len(rest)) {
			return nil
		}
		if bytes.HasPrefix(resources, []byte(iptcResourceStart)) {
			return rest[:size]
		}
		resources = rest[min(size+size%2, int64(len(rest))):]
	}
	return nil
}

// IPTCResource wraps records as a resource.
func IPTCResource(records []byte) []byte {
	if len(records) == 0 {
		return nil
	}
	resource := binary.BigEndian.AppendUint32([]byte(iptcResourceStart+"\x00\x00"), uint32(len(records)))
	return append(append(resource, records...), make([]byte, len(records)%2)...)
}
