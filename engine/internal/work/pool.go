package work

import (
	"context"
	"runtime"
	"sync/atomic"
	"time"
)

// Pool runs tasks on every core, each with a worker of its own. The context is used
// only from the calling goroutine: an SQLite connection requires that.
type Pool[W any] struct {
	workers   []W
	meters    []*Meter
	newWorker func(*Meter) W // nil in a pool that keeps to one goroutine
}

// NewPool returns a pool that makes workers as it needs them. A serial one runs every
// task on the calling goroutine.
func NewPool[W any](ctx context.Context, serial bool, newWorker func(*Meter) W) *Pool[W] {
	meter := &Meter{control: &control{ctx: ctx}, caller: true}
	p := Solo(newWorker(meter), meter)
	if !serial {
		p.newWorker = newWorker
	}
	return p
}

// Solo returns a pool of one worker, for a task that is itself one of many.
func Solo[W any](worker W, meter *Meter) *Pool[W] {
	return &Pool[W]{workers: []W{worker}, meters: []*Meter{meter}}
}

// Context returns the context under which the pool works.
func (p *Pool[W]) Context() context.Context { return p.meters[0].control.ctx }

// SetContext sets the pool to work under another context.
func (p *Pool[W]) SetContext(ctx context.Context) { p.meters[0].control.ctx = ctx }

// Lead returns the worker of the calling goroutine.
func (p *Pool[W]) Lead() W { return p.workers[0] }

// Steps returns the work done so far.
func (p *Pool[W]) Steps() (total int64) {
	for _, m := range p.meters {
		total += m.steps
	}
	return total
}

// Each runs tasks 0 to n-1, on several cores if they take about steps in all and
// that is worth it. A task's result must not depend on which worker runs it.
func (p *Pool[W]) Each(n, steps int, task func(worker W, i int)) {
	cores := min(n, runtime.GOMAXPROCS(0))
	if cores < 2 || steps < ParallelSteps || p.newWorker == nil {
		for i := range n {
			task(p.Lead(), i)
		}
		return
	}
	p.eachInParallel(cores, n, task)
}

// eachInParallel has each of so many workers take the next task until none is left. The first
// failure stops them all, and aborts the caller.
func (p *Pool[W]) eachInParallel(cores, n int, task func(worker W, i int)) {
	shared := p.meters[0].control
	for len(p.workers) < cores {
		meter := &Meter{control: shared}
		p.workers = append(p.workers, p.newWorker(meter))
		p.meters = append(p.meters, meter)
	}
	var next atomic.Int64
	var failure error // written only by whoever first sets stopped
	fail := func(err error) {
		if err != nil && shared.stopped.CompareAndSwap(false, true) {
			failure = err
		}
	}
	run := func(worker W) {
		fail(Guard(func() {
			for !shared.stopped.Load() {
				i := int(next.Add(1)) - 1
				if i >= n {
					return
				}
				task(worker, i)
			}
		}))
	}
	done := make(chan struct{}, cores)
	for _, worker := range p.workers[1:cores] {
		go func() {
			run(worker)
			done <- struct{}{}
		}()
	}
	run(p.Lead())
	// Only the caller may look at the context, so it goes on looking while it waits.
	for running := cores - 1; running > 0; {
		select {
		case <-done:
			running--
		case <-time.After(10 * time.Millisecond):
			fail(Guard(func() { Poll(shared.ctx) }))
		}
	}
	if shared.stopped.Swap(false) {
		Abort(failure)
	}
}
