package engine

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// Ranked is a row and its score.
type Ranked struct {
	Row   int
	Score float64
}

// Rank returns all rows, highest score first, and equal scores by row number.
func (t *Table) Rank(ctx context.Context, weights []float64) (ranking []Ranked, err error) {
	if err := t.checkWeights(weights); err != nil {
		return nil, err
	}
	err = guard(func() { ranking = t.rank(ctx, weights) })
	return ranking, err
}

func (t *Table) rank(ctx context.Context, weights []float64) []Ranked {
	// Scaling by a power of two changes no comparison, and keeps the scores of
	// extreme weights apart.
	_, exponent := math.Frexp(slices.Max(weights))
	ranking := make([]Ranked, t.Rows())
	for j, c := range t.columns {
		w := math.Ldexp(weights[j], -exponent-5)
		for i, v := range c.Values {
			// The conversion forbids a fused multiply-add, which SQL does not use.
			ranking[i] = Ranked{i, ranking[i].Score + float64(w*t.gain(j, v))}
		}
	}
	compared := 0
	slices.SortFunc(ranking, func(a, b Ranked) int {
		if compared++; compared%pollSteps == 0 {
			abortIfDone(ctx)
		}
		return cmp.Or(cmp.Compare(b.Score, a.Score), a.Row-b.Row)
	})
	for i := range ranking {
		ranking[i].Score = math.Ldexp(ranking[i].Score, exponent+5)
	}
	return ranking
}
