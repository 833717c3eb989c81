package engine

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/search"
)

// Explain says why no weights satisfy the oracle: which rule cannot be met and
// how near it can get, or a smallest set of rules that clash. Call it
// after an [Unsatisfiable] answer.
func (ix *Index) Explain(ctx context.Context) (explanation string, err error) {
	err = ix.serve(func() {
		if ix.explanation == "" {
			ix.explanation = search.Explain(ctx, ix.solver)
		}
		explanation = ix.explanation
	})
	return explanation, err
}
