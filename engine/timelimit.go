package engine

import (
	"context"
	"time"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// WithTimeLimit returns a context under which searches stop once the limit has passed, with the
// best that they have found and true bounds. Unlike a context's deadline, that is no error. The
// answer may then not repeat. Judging the query and the answer is not cut short.
//
// The context is for one goroutine at a time.
func WithTimeLimit(ctx context.Context, limit time.Duration) context.Context {
	return work.WithTimeLimit(ctx, limit)
}
