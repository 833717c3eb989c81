package work

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"sync"
	"testing"
)

// newPool returns a pool whose workers are their meters, with four threads for it on any machine.
func newPool(ctx context.Context, t *testing.T, serial bool) *Pool[*Meter] {
	before := runtime.GOMAXPROCS(4)
	t.Cleanup(func() { runtime.GOMAXPROCS(before) })
	return NewPool(ctx, serial, func(m *Meter) *Meter { return m })
}

func TestEachRunsEveryTaskOnceAndCountsItsSteps(t *testing.T) {
	const n = 1000
	for _, serial := range []bool{false, true} {
		pool := newPool(t.Context(), t, serial)
		var runs [n]int
		pool.Each(n, ParallelSteps, func(m *Meter, i int) {
			if serial && !m.OnCaller() {
				t.Error("a serial pool left the calling goroutine")
			}
			runs[i]++
			m.Spend(i)
		})
		for i, count := range runs {
			if count != 1 {
				t.Fatalf("task %d ran %d times", i, count)
			}
		}
		if got := pool.Steps(); got != n*(n-1)/2 {
			t.Errorf("%d steps were counted, want %d", got, n*(n-1)/2)
		}
	}
}

// spendForever returns only by aborting.
func spendForever(m *Meter) {
	for {
		m.Spend(1000)
	}
}

func TestOneFailureStopsEveryWorker(t *testing.T) {
	for want, fail := range map[string]func(){
		"no such row":               func() { Abort(errors.New("no such row")) },
		"please report it: mistake": func() { panic("mistake") },
	} {
		pool := newPool(t.Context(), t, false)
		err := Guard(func() {
			pool.Each(4, ParallelSteps, func(m *Meter, i int) {
				if i == 3 {
					fail()
				}
				spendForever(m)
			})
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
		err = Guard(func() { pool.Each(4, ParallelSteps, func(m *Meter, _ int) { m.Spend(pollSteps) }) })
		if err != nil {
			t.Errorf("the pool cannot be used again: %v", err)
		}
	}
}

// The caller has no task left when the context ends, and the other workers may not look at it.
func TestAnEndedContextStopsWorkersWhileTheCallerWaits(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	pool := newPool(ctx, t, false)
	var bothStarted sync.WaitGroup
	bothStarted.Add(2)
	err := Guard(func() {
		pool.Each(2, ParallelSteps, func(m *Meter, _ int) {
			bothStarted.Done()
			bothStarted.Wait()
			if m.OnCaller() {
				cancel()
			} else {
				spendForever(m)
			}
		})
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

func TestSpendingNoticesAnEndedContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	pool := newPool(ctx, t, true)
	err := Guard(func() { spendForever(pool.Lead()) })
	if !errors.Is(err, context.Canceled) || pool.Steps() > pollSteps+1000 {
		t.Errorf("stopped with %v after %d steps", err, pool.Steps())
	}
}
