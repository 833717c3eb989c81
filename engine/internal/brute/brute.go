// Package brute gives the tests of proof and search small tied tables, and verdicts on them that
// come from trying every order. It shares no arithmetic with the engine, and only tests import it.
package brute

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Table is some rows whose values are scored as they stand, and two groups that share them out.
type Table struct {
	Values [][]float64 // by row; none is negative
	Groups [2]*rows.Group
}

// EachSeed calls a property with each of so many seeded sources of random numbers.
func EachSeed(seeds int, property func(rng *rand.Rand)) {
	for seed := range seeds {
		property(rand.New(rand.NewPCG(uint64(seed), 11)))
	}
}

// Random returns n rows of whole numbers under levels. Every third is in the first group.
func Random(rng *rand.Rand, n, columns, levels int) *Table {
	t := &Table{Groups: [2]*rows.Group{{Name: "members"}, {Name: "others"}}}
	for row := range n {
		values := make([]float64, columns)
		for j := range values {
			values[j] = float64(rng.IntN(levels))
		}
		t.Values = append(t.Values, values)
		g := t.Groups[min(row%3, 1)]
		g.Rows = append(g.Rows, int32(row))
	}
	return t
}

// Scaled returns the table as the engine holds it.
func (t *Table) Scaled() *rows.Table {
	columns := make([]rows.Column, len(t.Values[0]))
	for _, values := range t.Values {
		for j, v := range values {
			columns[j].Values = append(columns[j].Values, v)
		}
	}
	scaled, err := rows.NewTable(columns, rows.Raw)
	if err != nil {
		panic(err)
	}
	return scaled
}

// Points returns the table's merged rows, with both groups and some pass marks.
func (t *Table) Points(marks ...float64) *rows.Points {
	layout := rows.Layout{Groups: t.Groups[:], Lists: []*rows.Group{nil}, Marks: marks}
	return rows.NewPoints(t.Scaled(), layout, func() {})
}

// Meter returns a meter that never stops the work.
func Meter() *work.Meter {
	return work.NewPool(context.Background(), true, func(m *work.Meter) *work.Meter { return m }).Lead()
}

// Weights returns a unit vector with no zero. Half of the time it is one under which rows tie.
func (t *Table) Weights(rng *rand.Rand) []float64 {
	w := make([]float64, len(t.Values[0]))
	whole := rng.IntN(2) == 0
	for j := range w {
		w[j] = 3 * (1 - rng.Float64())
		if whole {
			w[j] = math.Ceil(w[j])
		}
	}
	return Unit(w)
}

// Unit returns w scaled to length 1.
func Unit(w []float64) []float64 { return floats.ScaleTo(slices.Clone(w), 1/floats.Norm(w, 2), w) }

// Angle returns the angle between two sets of weights.
func Angle(a, b []float64) float64 { return 2 * math.Asin(floats.Distance(Unit(a), Unit(b), 2)/2) }

// Grid returns all weights that are whole numbers with a given total.
func Grid(columns, total int) (all [][]float64) {
	if columns == 1 {
		return [][]float64{{float64(total)}}
	}
	for last := range total + 1 {
		for _, w := range Grid(columns-1, total-last) {
			all = append(all, append(w, float64(last)))
		}
	}
	return all
}

// nearTie returns the gap up to which two scores under w may fall either way.
func (t *Table) nearTie(w []float64) (gap float64) {
	for j, weight := range w {
		largest := 0.0
		for _, values := range t.Values {
			largest = max(largest, values[j])
		}
		gap += 1e-12 * weight * largest
	}
	return gap
}

// Tops returns every order of the first k rows that w allows.
func (t *Table) Tops(w []float64, k int) (all [][]int32) {
	tie := t.nearTie(w)
	scores := make([]float64, len(t.Values))
	for row, values := range t.Values {
		scores[row] = floats.Dot(values, w)
	}
	precedes := func(a, b int32) bool {
		byKey := a < b
		for j := range w {
			byKey = byKey && (w[j] == 0 || t.Values[a][j] == t.Values[b][j])
		}
		return byKey || scores[a]-scores[b] > tie
	}
	var extend func(top, rest []int32)
	extend = func(top, rest []int32) {
		if len(top) == k {
			all = append(all, slices.Clone(top))
			return
		}
		for i, row := range rest {
			if !slices.ContainsFunc(rest, func(other int32) bool { return precedes(other, row) }) {
				extend(append(top, row), slices.Delete(slices.Clone(rest), i, i+1))
			}
		}
	}
	extend(nil, work.Iota(len(t.Values)))
	return all
}

// Reaching returns the rows that reach a pass mark under w.
func (t *Table) Reaching(w []float64, mark float64) (selected []int32) {
	level := mark*floats.Sum(w) - t.nearTie(w)
	for row, values := range t.Values {
		if floats.Dot(values, w) >= level {
			selected = append(selected, int32(row))
		}
	}
	return selected
}

// Members counts those of some rows that are in the first group.
func (t *Table) Members(selected []int32) (count int) {
	for _, row := range selected {
		if slices.Contains(t.Groups[0].Rows, row) {
			count++
		}
	}
	return count
}

// Selections returns every selection that a rule can be shown under w.
func (t *Table) Selections(r rule.Rule, w []float64) [][]int32 {
	if r.AtMark() {
		return [][]int32{t.Reaching(w, r.Mark)}
	}
	return t.Tops(w, r.K)
}

// Meets reports whether a quota on the first group holds under w, however near-ties fall.
func (t *Table) Meets(quota rule.Rule, w []float64) bool {
	return !slices.ContainsFunc(t.Selections(quota, w), func(selected []int32) bool {
		count := t.Members(selected)
		return count < quota.Min || count > quota.Max
	})
}

// Quota returns a quota on the first group in the first k rows, or for a k of 0 at a mark.
func (t *Table) Quota(k int, mark float64, least, most int) rule.Rule {
	written := &rule.Written{Requirement: rule.Requirement{Name: "quota"}}
	return rule.Rule{Kind: rule.Quota, From: written, Groups: t.Groups[:1], K: k, Mark: mark, Min: least, Max: most}
}

// TightQuota returns a quota, in a top or at a mark, that some weights just meet or just miss.
func (t *Table) TightQuota(rng *rand.Rand) rule.Rule {
	quota := t.Quota(1+rng.IntN(4), 0, 0, len(t.Values))
	if rng.IntN(2) == 0 {
		quota.K = 0
		quota.Mark = slices.Max(t.Values[0])
	}
	count := t.Members(t.Selections(quota, t.Weights(rng))[0])
	if rng.IntN(2) == 0 {
		quota.Min = count + rng.IntN(4)/3
	} else {
		quota.Max = count
	}
	return quota
}

// AsBlackBox hides a quota in a top behind a yes or no.
func (t *Table) AsBlackBox(quota rule.Rule) rule.Rule {
	passes := func(top []int32) (bool, error) {
		count := t.Members(top)
		return quota.Min <= count && count <= quota.Max, nil
	}
	return rule.Rule{Kind: rule.BlackBox, From: quota.From, K: quota.K, Passes: passes}
}
