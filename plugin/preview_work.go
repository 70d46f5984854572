package plugin

import (
	"context"
	"time"

	"flowrestore/internal/fault"
	"flowrestore/internal/network"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/task"
)

// A slider that has been still for this long gets its true result.
const settleTime = 80 * time.Millisecond

// renderJob is one part of a scene being computed.
type renderJob struct {
	scene *scene
	part
	shownT float64 // the request's
	wait   bool
	draft  *task.Job // if not nil, it stands in for the scene's
	cancel context.CancelFunc
	ended  chan struct{}

	// The preview's mutex guards these.
	prepared bool
	unwanted bool // by the claim
	done     float64
}

// next returns the part to compute now. The mutex is held.
func (p *Preview) next() (part, bool) {
	if p.scene == nil || p.scene.err != nil || p.closed {
		return part{}, false
	}
	return p.scene.next(p.controls)
}

func (p *Preview) work() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for !p.closed {
		wanted, isWanted := p.next()
		if !isWanted || p.claim != nil {
			p.changed.Wait()
			continue
		}
		ctx, cancel := context.WithCancel(context.Background())
		s := p.scene
		running := &renderJob{scene: s, part: wanted, shownT: p.controls.T, wait: s.sliding && !isEnd(wanted.t) && !wanted.grain,
			cancel: cancel, ended: make(chan struct{})}
		if s.report == nil && len(s.results) == 0 {
			running.draft = s.job.Draft(s.region)
		}
		p.running = running
		p.mutex.Unlock()
		r, err := p.compute(ctx, running)
		p.mutex.Lock()
		if err == nil {
			s.keep(wanted, r)
		} else if ctx.Err() == nil {
			s.err = err
		}
		if ctx.Err() == nil {
			p.serial++
		}
		cancel()
		p.running = nil
		close(running.ended)
		p.changed.Broadcast()
	}
}

func (p *Preview) compute(ctx context.Context, running *renderJob) (r result, err error) {
	defer fault.Recover(&err)
	if running.wait {
		select {
		case <-ctx.Done():
			return r, ctx.Err()
		case <-time.After(settleTime):
		}
	}
	s, j := running.scene, running.scene.job
	engine, err := p.engine.acquire(j)
	if err != nil {
		return r, err
	}
	defer engine.release()
	if running.draft != nil {
		if err := running.draft.Prepare(ctx, engine.models, running.t, nil); err != nil {
			return r, err
		}
		r, err = running.render(ctx, running.draft, engine.models, nil)
		r.exact, r.draft = false, true
		return r, err
	}
	progress := func(done float64) {
		p.mutex.Lock()
		defer p.mutex.Unlock()
		running.done = done
	}
	if prepared, _ := j.IsPrepared(running.t); !prepared || running.t == running.shownT {
		if err := j.Prepare(ctx, engine.models, running.shownT, progress); err != nil {
			return r, err
		}
	}
	p.mutex.Lock()
	s.report, s.keepsGrain = new(j.Report()), j.KeepsGrain()
	running.prepared = true
	p.stopUnclaimed()
	p.mutex.Unlock()
	return running.render(ctx, j, engine.models, progress)
}

// render computes the part with a prepared job.
func (running *renderJob) render(ctx context.Context, j *task.Job, models *network.Store, progress func(float64)) (r result, err error) {
	s := running.scene
	controls := task.Controls{T: running.t, Strength: 1}
	if running.grain {
		controls.KeepGrain = 1
	} else {
		r.before = j.BeforeLast(s.region)
	}
	r.Image = pixels.New(s.region.Dx(), s.region.Dy(), j.Shape().Channels, F32)
	_, r.exact = j.IsPrepared(running.t)
	return r, j.Render(ctx, models, r.Image, s.region, controls, progress)
}
