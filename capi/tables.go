package main

// #include <stdlib.h>
// #include "bridge.h"
import "C"

import (
	"sync"
	"unsafe"

	"flowrestore/plugin"
)

// What this file hands to C is made once, and lives as long as the process.

var interned sync.Map

func intern(text string) *C.char {
	p, found := interned.Load(text)
	if !found {
		p, _ = interned.LoadOrStore(text, C.CString(text))
	}
	return p.(*C.char)
}

// nullTerminated converts each item, into a C array that ends with NULL.
func nullTerminated[From, To any](items []From, convert func(From) *To) **To {
	array := unsafe.Slice((**To)(C.calloc(C.size_t(len(items)+1), C.size_t(unsafe.Sizeof(uintptr(0))))), len(items)+1)
	for i, item := range items {
		array[i] = convert(item)
	}
	return &array[0]
}

func at[T any](items []*T, index C.int32_t) *T {
	if index < 0 || int(index) >= len(items) {
		return nil
	}
	return items[index]
}

//export goVersion
func goVersion() *C.char { return intern(plugin.Version) }

var tasks = sync.OnceValue(func() (all []*C.fr_task) {
	for _, t := range plugin.Tasks() {
		all = append(all, allocate(C.fr_task{size: C.sizeof_fr_task, name: intern(t.Name), label: intern(t.Label),
			help: intern(t.Help), params: nullTerminated(t.Params, fromParam), hidden: flag(t.Hidden)}))
	}
	return all
})

func fromParam(p plugin.Param) *C.fr_param {
	flags := flag(p.Optional)*C.FR_PARAM_OPTIONAL | flag(p.Estimated)*C.FR_PARAM_ESTIMATED |
		flag(p.Advanced)*C.FR_PARAM_ADVANCED | flag(p.Engine)*C.FR_PARAM_ENGINE | flag(p.OwnSize)*C.FR_PARAM_OWN_SIZE |
		flag(p.Marks)*C.FR_PARAM_MARKS | flag(p.Selection)*C.FR_PARAM_SELECTION | flag(p.Holes)*C.FR_PARAM_HOLES | flag(p.Strokes)*C.FR_PARAM_STROKES
	return allocate(C.fr_param{size: C.sizeof_fr_param, name: intern(p.Name), label: intern(p.Label), help: intern(p.Help),
		_type: C.fr_param_type(p.Type), flags: C.uint32_t(flags) | C.uint32_t(p.Models),
		minimum: C.double(p.Min), maximum: C.double(p.Max), initial: C.double(p.Default),
		choices: nullTerminated(p.Choices, intern), group: intern(p.Group), needs: intern(p.Needs)})
}

//export goTaskAt
func goTaskAt(index C.int32_t) (task *C.fr_task) {
	guard(func() error {
		task = at(tasks(), index)
		return nil
	})
	return task
}

var devices struct {
	sync.Mutex
	all []*C.fr_device
}

//export goDeviceAt
func goDeviceAt(index C.int32_t) (device *C.fr_device) {
	guard(func() error {
		devices.Lock()
		defer devices.Unlock()
		if devices.all == nil {
			found, err := plugin.Devices()
			if err != nil {
				return err
			}
			for _, d := range found {
				entry := C.fr_device{size: C.sizeof_fr_device, name: intern(d.Name), chosen: flag(d.Chosen)}
				if d.Problem != "" {
					entry.problem = intern(d.Problem)
				}
				devices.all = append(devices.all, allocate(entry))
			}
		}
		device = at(devices.all, index)
		return nil
	})
	return device
}
