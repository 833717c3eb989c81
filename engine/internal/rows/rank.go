package rows

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Ranked is a row and its score.
type Ranked struct {
	Row   int
	Score float64
}

// rankedRow is any type with the fields of [Ranked], such as the engine's own.
type rankedRow interface {
	~struct {
		Row   int
		Score float64
	}
}

// Rank returns all rows, highest score first, and equal scores by row number.
func Rank[R rankedRow](ctx context.Context, t *Table, weights []float64) []R {
	weights, exponent := t.scaledDown(weights)
	ranking := make([]R, t.Rows())
	for j, c := range t.columns {
		for i, v := range c.Values {
			// The conversion forbids a fused multiply-add, which SQL does not use.
			ranking[i] = R{Row: i, Score: Ranked(ranking[i]).Score + float64(weights[j]*t.gain(j, v))}
		}
	}
	sortRanking(ctx, ranking)
	for i, r := range ranking {
		ranking[i] = R{Row: Ranked(r).Row, Score: math.Ldexp(Ranked(r).Score, exponent)}
	}
	return ranking
}

// sortRanking puts the highest score first, and equal scores by row number.
func sortRanking[R rankedRow](ctx context.Context, ranking []R) {
	compared := 0
	slices.SortFunc(ranking, func(x, y R) int {
		compared++
		if compared%(1<<18) == 0 {
			work.Poll(ctx)
		}
		a, b := Ranked(x), Ranked(y)
		return cmp.Or(cmp.Compare(b.Score, a.Score), a.Row-b.Row)
	})
}

// Scores returns each row's score, as [Rank] has it unless that overflows or vanishes. It
// reuses scratch if that has room.
func Scores(t *Table, weights, scratch []float64) []float64 {
	scores := append(scratch[:0], make([]float64, t.Rows())...)
	for j, c := range t.columns {
		w := weights[j]
		if w == 0 || t.tops[j] == 0 {
			continue
		}
		if c.Ascending {
			w = -w
		}
		origin, divisor := t.origins[j], t.scales[j].Divisor
		for i, v := range c.Values {
			scores[i] += float64(w * ((v - origin) / divisor)) // the conversion forbids a fused multiply-add
		}
	}
	return scores
}
