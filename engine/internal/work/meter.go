// Package work counts, shares out and stops the engine's work.
//
// It promises that work is measured in steps, which repeat on any machine and any
// number of cores, and that an ended context stops it soon. It assumes that every long
// loop spends steps, and that every call into the engine runs under [Guard].
package work

import (
	"context"
	"fmt"
	"runtime/debug"
	"sync/atomic"
)

// One step is about what it costs to bound one row's score.
const (
	CellSteps     = 900     // the fixed cost of examining a cell
	ParallelSteps = 1 << 15 // the least work that repays waking another core
	pollSteps     = 1 << 18 // the work between two checks of whether to stop
)

// Meter counts one goroutine's steps.
type Meter struct {
	steps    int64
	unpolled int64 // the steps since the last check of whether to stop
	control  *control
	caller   bool // whether this is the goroutine that called the engine
}

// control is what the meters of one pool share.
type control struct {
	ctx     context.Context
	stopped atomic.Bool
}

// Spend counts work, and aborts if the work is no longer wanted.
func (m *Meter) Spend(steps int) {
	m.steps += int64(steps)
	m.unpolled += int64(steps)
	if m.unpolled >= pollSteps {
		m.poll()
	}
}

func (m *Meter) poll() {
	m.unpolled = 0
	if m.control.stopped.Load() {
		Abort(context.Canceled)
	}
	if m.caller {
		Poll(m.control.ctx)
	}
}

// Charge adjusts the count by some steps, which may be negative. Unlike Spend, it never aborts.
func (m *Meter) Charge(steps int64) { m.steps += steps }

// Steps returns the work done so far.
func (m *Meter) Steps() int64 { return m.steps }

// OnCaller reports whether the meter is that of the goroutine which called the engine.
func (m *Meter) OnCaller() bool { return m.caller }

// abort is the value with which [Abort] panics.
type abort struct{ err error }

// Abort ends the current work, and has [Guard] return err.
func Abort(err error) { panic(abort{err}) }

// Poll aborts the current work if ctx has ended, or if it is a job of [InTime] whose time is up.
func Poll(ctx context.Context) {
	if err := ctx.Err(); err != nil {
		Abort(err)
	}
	pollDeadline(ctx)
}

// Guard runs job, and returns the error with which it aborted or panicked, if any.
func Guard(job func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case abort:
			err = cause.err
		default:
			err = fmt.Errorf("internal error, please report it: %v\n%s", cause, debug.Stack())
		}
	}()
	job()
	return nil
}
