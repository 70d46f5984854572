package plugin

import (
	"context"
	"image"
	"maps"
	"sync"
	"time"

	"flowrestore/internal/fault"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/task"
)

// A slider that has been still for this long gets its true result.
const settleTime = 80 * time.Millisecond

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
// that a new t can be shown at once. Its methods are safe for concurrent use, and quick.
type Preview struct {
	engine *Engine
	done   sync.WaitGroup

	mutex   sync.Mutex
	changed *sync.Cond
	closed  bool
	request Request
	scene   *scene
	serial  uint32
	running *errand
}

// scene is what stays the same while only t changes.
type scene struct {
	job      *task.Job
	report   *Report // nil until the job is prepared
	region   image.Rectangle
	original *Image
	results  map[float64]*Image // by t: the ends, and the latest between them
	sliding  bool               // t has changed, so the ends matter more than any one result
	err      error
}

// errand is one result being computed.
type errand struct {
	scene  *scene
	t      float64
	cancel context.CancelFunc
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
	sameJob := sameImages && old.Task == request.Task && old.Linear == request.Linear && old.JPEG == request.JPEG
	switch {
	case sameJob && p.scene.region == j.Region():
		p.scene.sliding = p.scene.sliding || old.T != request.T
	case sameJob:
		p.scene = &scene{job: p.scene.job, report: p.scene.report, region: j.Region(), results: map[float64]*Image{}}
	default:
		p.scene = &scene{job: j, region: j.Region(), results: map[float64]*Image{}}
	}
	p.request = request
	p.serial++
	running := p.running
	if running != nil && (running.scene != p.scene || running.t != request.T && !isEnd(running.t)) {
		running.cancel()
	}
	p.changed.Broadcast()
	for !sameImages && running != nil && p.running == running {
		p.changed.Wait()
	}
	return nil
}

func sameImages(a, b Request) bool {
	same := func(a, b *Image) bool {
		return &a.Pix[0] == &b.Pix[0] && a.Width == b.Width && a.Height == b.Height &&
			a.Channels == b.Channels && a.Sample == b.Sample && a.Stride == b.Stride
	}
	return same(a.Image, b.Image) && maps.EqualFunc(a.Images, b.Images, same)
}

func isEnd(t float64) bool { return t == 0 || t == 1 }

// State reports on the latest request, with the error if it has failed.
func (p *Preview) State() (PreviewState, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	state := PreviewState{Serial: p.serial}
	if p.scene == nil {
		return state, nil
	}
	if _, state.Busy = p.next(); p.scene.results[p.request.T] != nil {
		state.Stage = Exact
	} else if len(p.scene.results) > 0 {
		state.Stage = Approximate
	}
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

// next returns the t to compute now.
func (p *Preview) next() (float64, bool) {
	if p.scene == nil || p.scene.err != nil || p.closed {
		return 0, false
	}
	order := []float64{p.request.T, 0, 1}
	if p.scene.sliding {
		order = []float64{0, 1, p.request.T}
	}
	for _, t := range order {
		if p.scene.results[t] == nil {
			return t, true
		}
	}
	return 0, false
}

func (p *Preview) work() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for !p.closed {
		t, wanted := p.next()
		if !wanted {
			p.changed.Wait()
			continue
		}
		ctx, cancel := context.WithCancel(context.Background())
		s, wait := p.scene, p.scene.sliding && !isEnd(t)
		p.running = &errand{s, t, cancel}
		p.mutex.Unlock()
		result, err := p.compute(ctx, s, t, wait)
		p.mutex.Lock()
		if err == nil {
			maps.DeleteFunc(s.results, func(other float64, _ *Image) bool { return !isEnd(other) && !isEnd(t) })
			s.results[t] = result
		} else if ctx.Err() == nil {
			s.err = err
		}
		if ctx.Err() == nil {
			p.serial++
		}
		cancel()
		p.running = nil
		p.changed.Broadcast()
	}
}

func (p *Preview) compute(ctx context.Context, s *scene, t float64, wait bool) (result *Image, err error) {
	defer fault.Recover(&err)
	if wait {
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(settleTime):
		}
	}
	engine, err := p.engine.acquire(s.job)
	if err != nil {
		return nil, err
	}
	defer engine.release()
	if err := s.job.Prepare(ctx, engine.network, engine.threads, nil); err != nil {
		return nil, err
	}
	p.mutex.Lock()
	s.report = new(s.job.Report())
	p.mutex.Unlock()
	result = pixels.New(s.region.Dx(), s.region.Dy(), s.job.Shape().Channels, F32)
	return result, s.job.Render(ctx, engine.network, result, s.region, t, nil)
}
