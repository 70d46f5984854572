package plugin

import (
	"context"
	"time"

	"flowrestore/internal/fault"
	"flowrestore/internal/picture/pixels"
	"flowrestore/internal/task"
)

// claim is a restoration that has the use of a scene.
type claim struct {
	scene *scene // nil if the preview's is of no use
	wish
}

// RestoreInto is like the engine's, and gives the same. If the request differs from the latest only in its region, t, strength
// and keep-grain, it does not repeat what the preview has prepared, or is preparing. The preview waits meanwhile, and then goes on.
func (p *Preview) RestoreInto(ctx context.Context, dst *Image, request Request) (err error) {
	defer fault.Recover(&err)
	j, err := task.New(request)
	if err == nil {
		err = checkOutput(dst, j.Shape())
	}
	if err != nil {
		return err
	}
	c := &claim{wish: wishOf(j, request)}
	running, claimed := p.take(c, j, request)
	if !claimed {
		return p.engine.run(ctx, dst, j, c.wish, request)
	}
	defer p.giveBack()
	request.Progress = neverFalling(request.Progress)
	if err := p.await(ctx, running, request.Progress); err != nil {
		return err
	}
	if c.scene == nil {
		return p.engine.run(ctx, dst, j, c.wish, request)
	}
	p.mutex.Lock()
	finished := c.scene.results[request.T]
	p.mutex.Unlock()
	if _, reportHolds := c.scene.job.IsPrepared(request.T); !finished.exact || !reportHolds || !c.isAllOf(c.scene) {
		return p.engine.run(ctx, dst, c.scene.job, c.wish, request)
	}
	if request.Progress(1); ctx.Err() != nil {
		return ctx.Err()
	}
	pixels.Copy(dst, finished.Image, 0, 0)
	if request.Report != nil {
		*request.Report = c.scene.job.Report()
	}
	return nil
}

// isAllOf reports that a scene's result is just what is wished for. One for a part would not do: tiles that are cut
// elsewhere round differently, and the result must not depend on where the user was looking.
func (w wish) isAllOf(s *scene) bool {
	return w.region == s.region && w.controls == task.Controls{T: w.controls.T, Strength: 1}
}

// take makes a claim, unless there is one already, and returns the work that is still under way.
func (p *Preview) take(c *claim, j *task.Job, request Request) (running *renderJob, claimed bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.claim != nil {
		return nil, false
	}
	if p.claim = c; !p.closed && p.hasJobFor(j, request) {
		c.scene = p.scene
	}
	p.stopUnclaimed()
	return p.running, true
}

func (p *Preview) giveBack() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.claim = nil
	p.changed.Broadcast()
}

// stopUnclaimed cancels the work under way if there is a claim that it does not serve. The mutex is held.
func (p *Preview) stopUnclaimed() {
	c, r := p.claim, p.running
	if c == nil || r == nil {
		return
	}
	prepares := c.scene != nil && r.scene.job == c.scene.job && r.shownT == c.controls.T && !r.prepared
	renders := r.scene == c.scene && r.shownT == c.controls.T && r.part == part{t: c.controls.T} && c.isAllOf(r.scene)
	if r.draft != nil || !prepares && !renders {
		r.cancel()
		r.unwanted = true
	}
}

// await waits for the background work, and passes its progress on. Cancelling leaves it running.
func (p *Preview) await(ctx context.Context, running *renderJob, progress func(float64)) error {
	const interval, nearlyDone = 50 * time.Millisecond, 0.999
	for running != nil && ctx.Err() == nil {
		select {
		case <-running.ended:
			running = nil
		case <-ctx.Done():
		case <-time.After(interval):
			p.mutex.Lock()
			done, counts := running.done, !running.unwanted
			p.mutex.Unlock()
			if counts {
				progress(min(done, nearlyDone))
			}
		}
	}
	return ctx.Err()
}

// neverFalling returns a progress function that can be called even if the given one is nil.
func neverFalling(progress func(float64)) func(float64) {
	most := 0.0
	return func(done float64) {
		if most = max(most, done); progress != nil {
			progress(most)
		}
	}
}
