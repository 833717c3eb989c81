package forecast

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// luck is how much each slack varies from table to table, under some weights.
//
// A table's margin is the least of its slacks, each in its own deviations. It passes if
// that is 0 or more, so one number stands for all the rules, groups and lists together.
type luck struct {
	// deviations is by rule, and 0 for a side that holds whatever is drawn.
	deviations []slacks
	// unseen is the part of each deviation that today's rows do not show, as when no row of
	// a group is near the top.
	unseen []slacks
	// margins has those of many drawn tables, in order.
	margins []float64
}

const (
	deviationDraws = 250
	// farMargin stands for any margin that no luck could undo.
	farMargin = 50
)

// moments sums up one slack over the drawn tables to which it applies, by Welford's method.
type moments struct {
	tables, mean, squares float64
	meanSelected          float64
	hasFailed             bool
}

func (s *moments) add(slack float64, selected int) {
	if math.IsInf(slack, 1) {
		return
	}
	s.tables++
	step := slack - s.mean
	s.mean += step / s.tables
	s.squares += step * (slack - s.mean)
	s.meanSelected += (float64(selected) - s.meanSelected) / s.tables
	s.hasFailed = s.hasFailed || slack < 0
}

// measureLuck draws tables of today's size under some weights.
func measureLuck(ctx context.Context, m *Model, pool *work.Pool[*walk], weights []float64) *luck {
	rules := m.rules
	u := newUrn(ctx, m, newRanking(ctx, m, weights), m.table.Candidates())
	seen := make([][sides]moments, len(rules))
	w := pool.Lead()
	w.source = forDeviations.stream(0)
	for range deviationDraws {
		w.drawFrom(u)
		for _, c := range m.cuts {
			for i := c.first; i < c.end; i++ {
				seen[i][lower].add(w.slacks[i][lower], w.selected[c.number])
				seen[i][upper].add(w.slacks[i][upper], w.selected[c.number])
			}
		}
	}
	l := &luck{deviations: make([]slacks, len(rules)), unseen: make([]slacks, len(rules))}
	for _, c := range m.cuts {
		listRows := m.rankedToday[c.list]
		for i := c.first; i < c.end; i++ {
			if !m.takesMargin(i) {
				continue
			}
			r := &rules[i]
			kind := tightenerOf(r.Kind)
			for side, binds := range kind.binds(r, listRows) {
				// No weights move a count in a list that is taken whole, so one that never fails needs no margin.
				s := seen[i][side]
				if !binds || s.tables < 2 || r.K >= listRows && !s.hasFailed {
					continue
				}
				variance := s.squares / (s.tables - 1)
				least := kind.leastVariance(r, s.meanSelected, listRows)
				l.deviations[i][side] = math.Sqrt(max(variance, least))
				l.unseen[i][side] = math.Sqrt(max(least-variance, 0))
			}
		}
	}
	l.margins = l.drawMargins(pool, u, roundDraws)
	slices.Sort(l.margins)
	return l
}

// margin returns that of a table with some slacks, by rule. Random numbers, if given, add the unseen luck.
func (l *luck) margin(table []slacks, random *rand.Rand) float64 {
	margin := float64(farMargin)
	for i := range table {
		for side, deviation := range l.deviations[i] {
			if deviation == 0 {
				continue
			}
			slack := table[i][side]
			if random != nil && l.unseen[i][side] > 0 {
				slack += l.unseen[i][side] * random.NormFloat64()
			}
			margin = min(margin, slack/deviation)
		}
	}
	return max(margin, -farMargin)
}

// drawMargins returns the margins of so many tables from an urn.
func (l *luck) drawMargins(pool *work.Pool[*walk], u *urn, tables int) []float64 {
	margins := make([]float64, tables)
	pool.Each(roundBatches, tables*u.steps(), func(w *walk, batch int) {
		w.source = forMargins.stream(batch)
		random := rand.New(w.source)
		for i := batch; i < tables; i += roundBatches {
			w.drawFrom(u)
			margins[i] = l.margin(w.slacks, random)
		}
	})
	return margins
}

// drop returns how far the margin falls from one table to another, at most, with some chance.
// Today's table is as much a draw as the next, so the luck of both counts.
func (l *luck) drop(chance float64) float64 {
	const stepsPerDeviation = 1024
	n := len(l.margins)
	covers := func(steps int) bool {
		pairs, tooLow := 0, 0
		for _, today := range l.margins {
			for tooLow < n && l.margins[tooLow] < today-float64(steps)/stepsPerDeviation {
				tooLow++
			}
			pairs += n - tooLow
		}
		return float64(pairs) >= chance*float64(n*n)
	}
	return float64(sort.Search(2*farMargin*stepsPerDeviation, covers)) / stepsPerDeviation
}
