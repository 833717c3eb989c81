package engine

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"
)

// Work is counted in steps, so that it repeats on any machine. One step is about
// what it costs to bound one row's score.
const (
	cellSteps     = 900     // the fixed cost of examining a cell
	pollSteps     = 1 << 18 // between looks at the context
	parallelSteps = 1 << 15 // the least work that repays waking another core
)

// team runs work for one plan on every core. The context, and any black box,
// is used only from the calling goroutine: an SQLite connection requires that.
type team struct {
	*plan
	ctx     context.Context
	stopped atomic.Bool
	provers []*prover
	solo    bool // whether it keeps to one core
}

// prover is one goroutine's scratch space and step count.
type prover struct {
	*plan
	team     *team
	caller   bool // whether it runs on the calling goroutine
	steps    int64
	unpolled int64

	lo, hi, scores []float64
	sieve          sieve
	pivotCounts    pivotCounts
	ladder         ladder
	pairing        pairing
	fenced         []int32
	ranks          []scored
	asked          []remembered
	blurred        bool // whether a pivot has closed a check with a close row beside it
}

// abort carries an error up from deep in the search, to [guard].
type abort struct{ err error }

// guard runs work, and returns the error with which it aborted, if any.
func guard(work func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause.err
		default:
			err = fmt.Errorf("internal error, please report it: %v\n%s", cause, debug.Stack())
		}
	}()
	work()
	return nil
}

// abortIfDone aborts the current work if ctx has ended.
func abortIfDone(ctx context.Context) {
	if err := ctx.Err(); err != nil {
		panic(abort{err})
	}
}

func newTeam(ctx context.Context, pl *plan) *team {
	t := &team{plan: pl, ctx: ctx}
	t.provers = []*prover{{plan: pl, team: t, caller: true}}
	return t
}

// alone returns a team of one, for a task that is itself one of many.
func (p *prover) alone() *team { return &team{plan: p.plan, provers: []*prover{p}, solo: true} }

// lead returns the prover of the calling goroutine.
func (t *team) lead() *prover { return t.provers[0] }

// steps returns the work done so far.
func (t *team) steps() (total int64) {
	for _, p := range t.provers {
		total += p.steps
	}
	return total
}

// spend counts work, and aborts if the work is no longer wanted.
func (p *prover) spend(steps int) {
	p.steps += int64(steps)
	if p.unpolled += int64(steps); p.unpolled < pollSteps {
		return
	}
	p.unpolled = 0
	if p.team.stopped.Load() {
		panic(abort{context.Canceled})
	}
	if p.caller {
		abortIfDone(p.team.ctx)
	}
}

// each runs tasks 0 to n-1, on several cores if they take about steps in all and
// that is worth it. A task's result must not depend on which prover runs it.
func (t *team) each(n, steps int, task func(p *prover, i int)) {
	workers := min(n, runtime.GOMAXPROCS(0))
	if workers < 2 || steps < parallelSteps || t.blackBoxes != nil || t.solo {
		for i := range n {
			task(t.lead(), i)
		}
		return
	}
	for len(t.provers) < workers {
		t.provers = append(t.provers, &prover{plan: t.plan, team: t})
	}
	var next atomic.Int64
	var failure error // written only by whoever first sets stopped
	fail := func(err error) {
		if err != nil && t.stopped.CompareAndSwap(false, true) {
			failure = err
		}
	}
	work := func(p *prover) {
		fail(guard(func() {
			for i := int(next.Add(1)) - 1; i < n && !t.stopped.Load(); i = int(next.Add(1)) - 1 {
				task(p, i)
			}
		}))
	}
	done := make(chan struct{}, workers)
	for _, p := range t.provers[1:workers] {
		go func() { work(p); done <- struct{}{} }()
	}
	work(t.lead())
	for running := workers - 1; running > 0; {
		select {
		case <-done:
			running--
		case <-time.After(10 * time.Millisecond):
			fail(guard(func() { abortIfDone(t.ctx) }))
		}
	}
	if t.stopped.Swap(false) {
		panic(abort{failure})
	}
}

// sized returns s with length n and unspecified contents, reusing its memory if it can.
func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/8)
	}
	return s[:n]
}
