package work

import (
	"context"
	"errors"
	"time"
)

// deadline is when searches are to stop. Like the context that carries it, it is used only by
// the goroutine that called the engine.
type deadline struct {
	at time.Time
	// cuts says that the work under way may be cut short.
	cuts bool
}

type deadlineKey struct{}

// errTimeUp is the abort that [InTime] catches.
var errTimeUp = errors.New("the time limit has passed")

// WithTimeLimit returns a context under which [InTime] runs jobs only until the limit has passed.
func WithTimeLimit(ctx context.Context, limit time.Duration) context.Context {
	return context.WithValue(ctx, deadlineKey{}, &deadline{at: time.Now().Add(limit)})
}

func deadlineOf(ctx context.Context) *deadline {
	d, _ := ctx.Value(deadlineKey{}).(*deadline)
	return d
}

// TimeIsUp reports whether ctx has a time limit that has passed.
func TimeIsUp(ctx context.Context) bool {
	d := deadlineOf(ctx)
	return d != nil && !time.Now().Before(d.at)
}

// InTime runs a job, cuts it short where the time limit of ctx passes, and reports whether it
// finished. A job that is cut may leave what it was changing half done, so the caller keeps what
// it has proved apart from that.
func InTime(ctx context.Context, job func()) (finished bool) {
	d := deadlineOf(ctx)
	if d == nil {
		job()
		return true
	}
	if TimeIsUp(ctx) {
		return false
	}
	cutBefore := d.cuts
	d.cuts = true
	err := Guard(job)
	d.cuts = cutBefore
	if err != nil && !errors.Is(err, errTimeUp) {
		Abort(err)
	}
	return err == nil
}

// pollDeadline aborts a job of [InTime] once its time is up.
func pollDeadline(ctx context.Context) {
	if d := deadlineOf(ctx); d != nil && d.cuts && TimeIsUp(ctx) {
		Abort(errTimeUp)
	}
}
