package reason

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// OfConfident is [Writer.OfAnswer] for a query that was put to the stricter form of an index.
func (w Writer) OfConfident(ctx context.Context, ix *engine.Index, stricter *engine.Stricter, confidence float64, query engine.Query, status engine.Status) (string, error) {
	if status == engine.Unsatisfiable {
		anyWeights := engine.Query{Weights: query.Weights, Tolerance: math.Pi, Effort: 1}
		switch plain, err := ix.Closest(ctx, anyWeights); {
		case err != nil:
			return "", err
		case plain.Status == engine.Unsatisfiable || stricter.Changes == nil:
			return ix.Explain(ctx)
		}
		tooFew := fmt.Sprintf("the rows are too few for a confidence of %g, which tightens ", confidence)
		const cure = ": ask for a lower confidence, or relax the rule"
		if stricter.Impossible != nil {
			return tooFew + some(stricter.Impossible) + ", and no counts meet that" + cure, nil
		}
		why, err := stricter.Explain(ctx)
		return tooFew + some(stricter.Changes) + "; in that form, " + why + cure, err
	}
	why, err := w.OfAnswer(ctx, stricter.Index, query, status)
	if stricter.Changes == nil {
		return why, err
	}
	return fmt.Sprintf("a confidence of %g tightens %s; in that form, %s", confidence, some(stricter.Changes), why), err
}

// some joins the first few changes, and counts the rest.
func some(changes []string) string {
	const most = 4
	joined := strings.Join(changes[:min(most, len(changes))], ", and ")
	if others := len(changes) - most; others > 0 {
		joined += fmt.Sprintf(" (and %d more %s)", others, plural(others, "check", "checks"))
	}
	return joined
}
