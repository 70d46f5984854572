// Package network keeps an engine's networks. Each has a role, is loaded when it is first needed, and
// runs on the engine's device.
package network

import (
	"context"
	"sync"
	"time"

	"flowrestore/internal/network/onnx"
)

// Role is what a network is for. The built-in one is described by the manifest of that name in package weights.
type Role string

// The first three are flow maps, which a user's model can replace.
const (
	Denoise        Role = "denoise" // for noise, and the rounds of a deblurring
	Restore        Role = "restore" // for what was lost: to reduction, JPEG, holes or mixed damage
	Flow           Role = "flow"    // for Algorithm 1, which needs a lookahead that follows the flow
	EstimateDamage Role = "estimate-damage"
	EstimateFading Role = "estimate-fading"
	FindMarks      Role = "find-marks"
	FindCracks     Role = "find-cracks"
	GuessColours   Role = "guess-colours"
	FindFaces      Role = "find-faces"
	RestoreFaces   Role = "restore-faces" // a flow map too
)

// Store is safe for concurrent use.
type Store struct {
	threads int
	denoise *model
	// Tests replace these.
	open func(form) (session, error)
	gpus func() []string // those that device=auto may try
	now  func() time.Time

	modelsMutex sync.Mutex
	models      map[Role]*model

	foreignMutex sync.Mutex
	foreign      map[version]*Foreign

	fallenBack sync.Mutex // see runOn

	mutex    sync.Mutex
	sessions map[form]*lazySession
	placement
}

// Open returns a store whose flow map is the user's of that name or path, or the built-in pair if path is empty. The
// device is "auto", "cpu" or a GPU provider's name.
func Open(path, device string, threads int) (*Store, error) {
	if err := onnx.Load(); err != nil {
		return nil, err
	}
	s := &Store{threads: threads, open: form.open, gpus: likelyGPUs, now: time.Now, foreign: map[version]*Foreign{}}
	var err error
	if path == "" {
		s.denoise, err = builtIn(Denoise)
	} else {
		s.denoise, err = flowMapFile(Locate(path))
	}
	if err == nil {
		err = s.start(device)
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

// start tries a user's model out. A built-in one is not loaded until it is run, which in float32 may be never.
func (s *Store) start(device string) error {
	s.models, s.sessions = map[Role]*model{Denoise: s.denoise}, map[form]*lazySession{}
	s.placement = placement{device: onnx.CPU, auto: device == "auto", suitsGPU: map[*model]bool{}}
	if !s.IsBuiltIn() {
		if _, err := s.trial(context.Background(), onnx.CPU, 0, false); err != nil {
			return err
		}
	}
	if s.auto || device == onnx.CPU {
		return nil
	}
	s.device = device
	return s.checkGPU(device)
}

// Close frees the networks. No call may be under way.
func (s *Store) Close() { s.closeSessions(func(form) bool { return true }) }

// unload frees a model that nothing uses.
func (s *Store) unload(m *model) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.closeSessions(func(f form) bool { return f.source == &m.float })
}

// closeSessions closes those of some forms. The mutex is held.
func (s *Store) closeSessions(unused func(form) bool) {
	for f, loaded := range s.sessions {
		if unused(f) {
			loaded.Close()
			delete(s.sessions, f)
		}
	}
}

// Threads returns how many the store may use.
func (s *Store) Threads() int { return s.threads }

// IsBuiltIn reports that the flow maps are not a user's.
func (s *Store) IsBuiltIn() bool { return s.denoise.float.Path == "" }

// FlowMap returns what the flow maps declare. That of the role Denoise speaks for both.
func (s *Store) FlowMap() *Manifest { return &s.denoise.Manifest }

// Network returns the one that has a role.
func (s *Store) Network(role Role) (Network, error) {
	s.modelsMutex.Lock()
	defer s.modelsMutex.Unlock()
	m := s.models[role]
	if m == nil {
		var err error
		switch {
		case role == Restore && !s.IsBuiltIn():
			m, err = s.denoise.restorer()
		case role == Flow && !s.IsBuiltIn():
			m = s.denoise
		default:
			m, err = builtIn(role)
		}
		if err != nil {
			return Network{}, err
		}
		s.models[role] = m
	}
	return Network{Manifest: &m.Manifest, store: s, model: m}, nil
}
