package work

import (
	"context"
	"errors"
	"testing"
	"time"
)

func TestATimeLimitCutsOnlyTheJobsOfInTime(t *testing.T) {
	ctx := WithTimeLimit(t.Context(), 20*time.Millisecond)
	pool := newPool(ctx, t, false)
	err := Guard(func() {
		endless := func() { pool.Each(4, ParallelSteps, func(m *Meter, _ int) { spendForever(m) }) }
		if InTime(ctx, endless) || !TimeIsUp(ctx) {
			t.Error("an endless job finished, or was cut before its time")
		}
		if InTime(ctx, func() { t.Error("a job began after the limit") }) {
			t.Error("a job that never began finished")
		}
		pool.Each(4, ParallelSteps, func(m *Meter, _ int) { m.Spend(2 * pollSteps) })
	})
	if err != nil {
		t.Errorf("work outside InTime was stopped: %v", err)
	}
}

func TestInTimePassesOtherFailuresOn(t *testing.T) {
	ctx, cancel := context.WithCancel(WithTimeLimit(t.Context(), time.Hour))
	if !InTime(ctx, func() { Poll(ctx) }) {
		t.Error("a job was cut an hour early")
	}
	cancel()
	err := Guard(func() { InTime(ctx, func() { Poll(ctx) }) })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}
