package plugin

import (
	"maps"
	"sync"

	"flowrestore/internal/task"
)

// Stage says how good a preview's picture is. The values are those of fr_stage.
type Stage int

// A picture starts as the original, and ends as what restoring the whole image gives.
const (
	Waiting Stage = iota
	Approximate
	Exact
)

// PreviewState is what a host polls for.
type PreviewState struct {
	Stage  Stage
	Busy   bool   // the picture may still change
	Serial uint32 // changes whenever the picture does
}

// Preview restores a region in the background, for a dialog. It keeps both ends of the slider, so
// that a new t, strength or keep-grain can be shown at once. Its methods are safe for concurrent use, and quick.
type Preview struct {
	engine *Engine
	done   sync.WaitGroup

	mutex    sync.Mutex
	changed  *sync.Cond
	closed   bool
	request  Request
	controls task.Controls
	scene    *scene
	serial   uint32
	running  *renderJob
	claim    *claim // while RestoreInto runs, no other work starts
}

// NewPreview starts a preview. Close it when the dialog closes.
func (e *Engine) NewPreview() *Preview {
	p := &Preview{engine: e}
	p.changed = sync.NewCond(&p.mutex)
	p.done.Go(p.work)
	return p
}

// Close stops the work and waits for it. The request's images are no longer read afterwards.
func (p *Preview) Close() {
	p.mutex.Lock()
	if p.closed = true; p.running != nil {
		p.running.cancel()
	}
	p.changed.Broadcast()
	p.mutex.Unlock()
	p.done.Wait()
}

// Request says what to show, and cancels work that is no longer needed. Progress and Report are not used.
// The request's images are read, and must not change, until a Request without them succeeds.
func (p *Preview) Request(request Request) error {
	j, err := task.New(request)
	if err != nil {
		return err
	}
	request.Images = maps.Clone(request.Images)
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.closed {
		return badArgument("the preview is closed")
	}
	old, sameImages := p.request, p.scene != nil && sameImages(p.request, request)
	sameJob := p.hasJobFor(j, request)
	switch {
	case sameJob && p.scene.region == j.Region():
		p.scene.sliding = p.scene.sliding || old.T != request.T
	case sameJob:
		p.scene = p.scene.moved(j.Region())
	default:
		p.scene = (&scene{job: j}).moved(j.Region())
	}
	p.request, p.controls = request, j.Controls(request.T)
	p.serial++
	running := p.running
	if running != nil && (running.scene != p.scene || running.t != request.T && (running.grain || !isEnd(running.t))) {
		running.cancel()
	}
	p.changed.Broadcast()
	for !sameImages && running != nil && p.running == running {
		p.changed.Wait()
	}
	return nil
}

// hasJobFor reports that the scene's job can render another request. The mutex is held.
func (p *Preview) hasJobFor(j *task.Job, request Request) bool {
	old := p.request
	return p.scene != nil && sameImages(old, request) && j.PreparesLike(p.scene.job) && old.Linear == request.Linear && old.JPEG == request.JPEG
}

func sameImages(a, b Request) bool {
	same := func(a, b *Image) bool {
		return &a.Pix[0] == &b.Pix[0] && a.Width == b.Width && a.Height == b.Height &&
			a.Channels == b.Channels && a.Sample == b.Sample && a.Stride == b.Stride
	}
	return same(a.Image, b.Image) && maps.EqualFunc(a.Images, b.Images, same)
}

// State reports on the latest request, with the error if it has failed.
func (p *Preview) State() (PreviewState, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	state := PreviewState{Serial: p.serial}
	if p.scene == nil {
		return state, nil
	}
	_, state.Busy = p.next()
	state.Stage = p.scene.stage(p.controls)
	return state, p.scene.err
}

// Report says what was measured and done, once that is known.
func (p *Preview) Report() (report Report, known bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.scene == nil || p.scene.report == nil {
		return report, false
	}
	return *p.scene.report, true
}

// Estimate returns what was measured for a parameter that was left out, once that is known.
func (p *Preview) Estimate(name string) (value float64, known bool) {
	report, _ := p.Report()
	value, known = report.Measured[name]
	return value, known
}
