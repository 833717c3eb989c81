package rows

import (
	"context"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Scoring is every row's score under one set of weights. It orders rows as [Rank] does, but
// sorts only as many as it must.
type Scoring struct {
	ctx   context.Context
	table *Table
	// given are the weights that were asked for. weights and scores are 2^exponent times smaller.
	given, weights, scores []float64
	exponent               int
}

// NewScoring scores a table's rows. It runs under [work.Guard], as do all its methods.
func NewScoring(ctx context.Context, t *Table, weights []float64) *Scoring {
	work.Poll(ctx)
	s := &Scoring{ctx: ctx, table: t, given: weights}
	s.weights, s.exponent = t.scaledDown(weights)
	s.scores = Scores(t, s.weights, nil)
	return s
}

// scaledDown divides weights by a power of two, which changes no comparison, and keeps the
// scores of extreme weights apart. A column that adds nothing gets no weight.
func (t *Table) scaledDown(weights []float64) (scaled []float64, exponent int) {
	scaled = slices.Clone(weights)
	for j, top := range t.tops {
		if top == 0 {
			scaled[j] = 0
		}
	}
	_, exponent = math.Frexp(slices.Max(scaled))
	exponent += 5 // so that the weights of 16 columns sum to less than 1
	for j, w := range scaled {
		scaled[j] = math.Ldexp(w, -exponent)
	}
	return scaled, exponent
}

// Score returns a row's score.
func (s *Scoring) Score(row int32) float64 { return math.Ldexp(s.scores[row], s.exponent) }

// Range returns the least and the greatest score.
func (s *Scoring) Range() (least, greatest float64) {
	return math.Ldexp(slices.Min(s.scores), s.exponent), math.Ldexp(slices.Max(s.scores), s.exponent)
}

// IsRaw reports whether scores are made of the columns' own values, as they are under [Raw].
func (t *Table) IsRaw() bool {
	for j, scale := range t.scales {
		if scale.Divisor != 1 || t.origins[j] != 0 {
			return false
		}
	}
	return true
}

// Mean returns the mean score of some rows, on a scale that is the same for all calls.
func (s *Scoring) Mean(rows []int32) (mean float64) {
	for _, row := range rows {
		mean += s.scores[row] / float64(len(rows))
	}
	return mean
}

// Sort puts rows in order: the highest score first, and equal scores by row number.
func (s *Scoring) Sort(rows []int32) {
	ranking := make([]Ranked, len(rows))
	for i, row := range rows {
		ranking[i] = Ranked{Row: int(row), Score: s.scores[row]}
	}
	sortRanking(s.ctx, ranking)
	for i, r := range ranking {
		rows[i] = int32(r.Row)
	}
}

// Top returns the first k of some rows, in any order.
func (s *Scoring) Top(list []int32, k int) []int32 {
	floor, ceiling := s.aroundCut(list, k)
	var top, nearCut []int32
	for _, row := range list {
		switch score := s.scores[row]; {
		case score > ceiling:
			top = append(top, row)
		case score >= floor:
			nearCut = append(nearCut, row)
		}
	}
	if len(top) > k || len(top)+len(nearCut) < k { // the sample misled
		top = nil
		nearCut = slices.Clone(list)
	}
	s.Sort(nearCut)
	return append(top, nearCut[:k-len(top)]...)
}

// aroundCut returns two scores between which that of the k-th row very likely lies.
func (s *Scoring) aroundCut(list []int32, k int) (floor, ceiling float64) {
	const stride = 32
	var sample []float64
	for i := 0; i < len(list); i += stride {
		sample = append(sample, s.scores[list[i]])
	}
	slices.Sort(sample)
	cut := len(sample) - k/stride
	margin := 4 + 4*int(math.Sqrt(float64(k/stride)))
	floor, ceiling = math.Inf(-1), math.Inf(1)
	if cut-margin >= 0 {
		floor = sample[cut-margin]
	}
	if cut+margin < len(sample) {
		ceiling = sample[cut+margin]
	}
	return floor, ceiling
}

// Reaching returns those of some rows whose score, with the weights scaled to sum to the total, misses
// a pass mark by no more than a share of the greatest possible score.
func (s *Scoring) Reaching(list []int32, mark, share float64) (reaching []int32) {
	least := -share * s.table.Greatest(s.weights)
	if mark != 0 {
		mark = s.table.total.Share(mark)
		for _, w := range s.given {
			least += mark * math.Ldexp(w, -s.exponent)
		}
	}
	for _, row := range list {
		if s.scores[row] >= least {
			reaching = append(reaching, row)
		}
	}
	return reaching
}
