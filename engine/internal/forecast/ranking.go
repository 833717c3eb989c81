package forecast

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// ranking is today's rows in their order under some weights. A drawn table is in the same
// order, and so needs no sort of its own.
type ranking struct {
	rows  []rows.Ranked
	marks []markAt // by place
}

// markAt says that the rows before a place reach the pass mark of a cut.
type markAt struct {
	place int
	cut   *cut
}

func newRanking(ctx context.Context, m *Model, weights []float64) ranking {
	// Scaling by a power of two changes no order, and lets no score overflow.
	weights = slices.Clone(weights)
	_, exponent := math.Frexp(slices.Max(weights))
	sum := 0.0
	for j := range weights {
		weights[j] = math.Ldexp(weights[j], -exponent-4)
		sum += weights[j]
	}
	r := ranking{rows: rows.Rank[rows.Ranked](ctx, m.table, weights)}
	nearTie := proof.NearTie * m.table.Greatest(weights)
	for _, list := range m.lists {
		for _, c := range list.marks {
			least := c.written.Total.Share(c.written.Selection.Mark)*sum - nearTie
			place := sort.Search(len(r.rows), func(place int) bool { return r.rows[place].Score < least })
			r.marks = append(r.marks, markAt{place: place, cut: c})
		}
	}
	slices.SortStableFunc(r.marks, func(a, b markAt) int { return a.place - b.place })
	return r
}

// tieEnd returns the place after the rows that tie with the one at a place.
func (r ranking) tieEnd(place int) int {
	end := place + 1
	for end < len(r.rows) && r.rows[end].Score == r.rows[place].Score {
		end++
	}
	return end
}
