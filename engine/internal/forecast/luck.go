package forecast

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// luck is how much the slack of each side varies from table to table, under some weights.
//
// A table's margin is the least of its slacks, each in its side's deviations. It passes if
// that is 0 or more, so one number stands for all the rules, groups and lists together.
type luck struct {
	// deviations is by side, and 0 for a side that holds whatever is drawn.
	deviations []float64
	// unseen is the part of each deviation that today's rows do not show, as when no row of
	// a group is near the top.
	unseen []float64
	// margins has those of many drawn tables, in order.
	margins []float64
}

const (
	deviationDraws = 250
	// farMargin stands for any margin that no luck could undo.
	farMargin = 50
)

// measureLuck draws tables of today's size under some weights.
func measureLuck(ctx context.Context, m *Model, pool *work.Pool[*walk], weights []float64) *luck {
	u, w, sides := newUrn(ctx, m, newRanking(ctx, m, weights), m.table.Rows()), pool.Lead(), 2*len(m.demands)
	type moments struct{ n, mean, squares, selected, least float64 }
	seen := make([]moments, sides)
	w.source = newSource(forDeviations, 0)
	for range deviationDraws {
		w.drawFrom(u)
		for side, slack := range w.slacks {
			if s := &seen[side]; !math.IsInf(slack, 1) {
				s.n, s.least = s.n+1, min(s.least, slack)
				step := slack - s.mean
				s.mean += step / s.n
				s.squares += step * (slack - s.mean)
				s.selected += (float64(w.selected[side/2]) - s.selected) / s.n
			}
		}
	}
	l := &luck{deviations: make([]float64, sides), unseen: make([]float64, sides)}
	for side, s := range seen {
		// No weights move a count in a list that is taken whole, so one that never fails needs no margin.
		if d := &m.demands[side/2]; s.n > 1 && m.binds(side) && (s.least < 0 || d.rule.K < m.today[d.list]) {
			variance, least := s.squares/(s.n-1), m.leastVariance(side/2, s.selected)
			l.deviations[side], l.unseen[side] = math.Sqrt(max(variance, least)), math.Sqrt(max(least-variance, 0))
		}
	}
	l.margins = l.draw(pool, u, roundBatches*batchDraws)
	slices.Sort(l.margins)
	return l
}

// leastVariance returns the variance that a demand's slack has merely because so many rows
// are selected from its list.
func (m *Model) leastVariance(demand int, selected float64) float64 {
	switch d := &m.demands[demand]; {
	case d.ratio != nil:
		return 0
	case d.marked && !d.isShare:
		return 0.25 / float64(m.today[d.list])
	default:
		return max(1-selected/float64(m.today[d.list]), 0) * 0.25 / max(selected, 1)
	}
}

// margin returns that of the table just read. A source, if given, adds the unseen luck.
func (l *luck) margin(slacks []float64, source *rand.Rand) float64 {
	margin := float64(farMargin)
	for side, deviation := range l.deviations {
		if slack := slacks[side]; deviation > 0 {
			if source != nil && l.unseen[side] > 0 {
				slack += l.unseen[side] * source.NormFloat64()
			}
			margin = min(margin, slack/deviation)
		}
	}
	return max(margin, -farMargin)
}

// draw returns the margins of so many tables from an urn.
func (l *luck) draw(pool *work.Pool[*walk], u *urn, tables int) []float64 {
	margins := make([]float64, tables)
	pool.Each(roundBatches, tables*u.steps(), func(w *walk, batch int) {
		w.source = newSource(forMargins, batch)
		for i, normal := batch, rand.New(w.source); i < tables; i += roundBatches {
			w.drawFrom(u)
			margins[i] = l.margin(w.slacks, normal)
		}
	})
	return margins
}

// drop returns how far the margin falls from one table to another, at most, with some chance.
// Today's table is as much a draw as the next, so the luck of both counts.
func (l *luck) drop(chance float64) float64 {
	const fineness = 1024
	n := len(l.margins)
	return float64(sort.Search(2*farMargin*fineness, func(drop int) bool {
		pairs, next := 0, 0
		for _, today := range l.margins {
			for next < n && l.margins[next] < today-float64(drop)/fineness {
				next++
			}
			pairs += n - next
		}
		return float64(pairs) >= chance*float64(n*n)
	})) / fineness
}
