package bound

import (
	"cmp"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// gridTrial is a rule about the second of two lists, which the centre of a box just meets.
type gridTrial struct {
	table *brute.Table
	list  *rows.Group
	rule  rule.Rule
	box   geom.Box
}

func newGridTrial(rng *rand.Rand) *gridTrial {
	const n = 90
	columns := 4 + rng.IntN(3)
	levels := []int{2, 4, 1000}[rng.IntN(3)]
	tr := &gridTrial{table: brute.Random(rng, n, columns, levels), list: &rows.Group{}, box: geom.Face(columns, 0)}
	for row := range int32(n - 20) {
		tr.list.Rows = append(tr.list.Rows, row+20)
	}
	for range rng.IntN(4 * columns) {
		below, above := tr.box.Split(tr.box.Widest())
		tr.box = []geom.Box{below, above}[rng.IntN(2)]
	}
	tr.rule = rule.Rule{List: tr.list, Groups: tr.table.Groups[:1], K: 1 + rng.IntN(30), Max: n}
	if rng.IntN(2) == 0 {
		tr.rule.K = 0
		tr.rule.Mark = float64(levels-1) * []float64{0.5, 0.625}[rng.IntN(2)]
	}
	own, others := tr.selected(tr.box.Inside())
	share := rule.Fraction{Value: big.NewRat(own, max(own+others, 1))}
	switch kind := rng.IntN(5); {
	case kind == 0:
		tr.rule.Kind = rule.Ratio
		tr.rule.Groups = tr.table.Groups[:]
		tr.rule.Lower = rule.Fraction{Value: tr.ratio(own, others)}
	case kind == 1 && tr.rule.AtMark():
		tr.rule.Kind = rule.MarkShare
		tr.rule.Lower = share
	case kind == 2 && tr.rule.AtMark():
		tr.rule.Kind = rule.MarkShare
		tr.rule.Upper = share
	case kind%2 == 1:
		tr.rule.Min = int(own)
	default:
		tr.rule.Max = int(own)
	}
	return tr
}

// selected counts the members and the others that w selects. Ties go by the rows' order.
func (tr *gridTrial) selected(w []float64) (own, others int64) {
	unlisted := func(row int32) bool { return row < tr.list.Rows[0] }
	chosen := slices.DeleteFunc(tr.table.Reaching(w, tr.rule.Mark), unlisted)
	if !tr.rule.AtMark() {
		chosen = slices.Clone(tr.list.Rows)
		slices.SortStableFunc(chosen, func(a, b int32) int {
			return cmp.Compare(floats.Dot(tr.table.Values[b], w), floats.Dot(tr.table.Values[a], w))
		})
		chosen = chosen[:tr.rule.K]
	}
	own = int64(tr.table.Members(chosen))
	return own, int64(len(chosen)) - own
}

func (tr *gridTrial) ratio(own, others int64) *big.Rat {
	members := int64(tr.table.Members(tr.list.Rows))
	a, b := own*(int64(len(tr.list.Rows))-members), others*members
	return big.NewRat(min(a, b), max(a, b, 1))
}

func (tr *gridTrial) passes(w []float64) bool {
	own, others := tr.selected(w)
	share := big.NewRat(own, max(own+others, 1))
	switch r := tr.rule; {
	case r.Kind == rule.Quota:
		return int64(r.Min) <= own && own <= int64(r.Max)
	case own+others == 0:
		return false
	case r.Kind == rule.Ratio:
		return tr.ratio(own, others).Cmp(r.Lower.Value) >= 0
	case r.Lower.Value != nil:
		return share.Cmp(r.Lower.Value) >= 0
	}
	return share.Cmp(tr.rule.Upper.Value) <= 0
}

// narrowed returns a grid, and what a histogram leaves of the rule over the box.
func (tr *gridTrial) narrowed() (*Grid, []Cutoff) {
	lists := []*rows.Group{nil, tr.list}
	layout := rows.Layout{Groups: tr.table.Groups[:], Lists: lists, Marks: []float64{tr.rule.Mark}}
	points := rows.NewPoints(tr.table.Scaled(), layout, func() {})
	all := Everything(points, points.ListID(tr.list))
	cutoffs := all.Deal(check.OfTops(points, []rule.Rule{tr.rule}))
	if tr.rule.AtMark() {
		cutoffs = []Cutoff{all.AtMark(points, tr.rule.Mark, check.OfPassMark(points, &tr.rule))}
	}
	intervals := &Intervals{Scorer: &rows.Scorer{Points: points, Meter: brute.Meter()}}
	frame := BoxFrame(points, tr.box)
	cutoffs, _ = (&Histogram{Intervals: intervals}).NarrowAll(cutoffs, &frame)
	return &Grid{Intervals: intervals}, cutoffs
}

// pointOf returns random weights of a box, or one of its corners.
func pointOf(rng *rand.Rand, box geom.Box) []float64 {
	w := slices.Clone(box.Lo())
	corner := rng.IntN(2) == 0
	for j := range w {
		share := rng.Float64()
		if corner {
			share = math.Round(share)
		}
		w[j] = min(w[j]+share*box.Width(j), box.Hi()[j])
	}
	return w
}

func TestAGridKeepsAllWeightsThatPass(t *testing.T) {
	type kind struct {
		rule   rule.Kind
		atMark bool
	}
	ruledOut := map[kind]int{}
	brute.EachSeed(1000, func(rng *rand.Rand) {
		tr := newGridTrial(rng)
		grid, cutoffs := tr.narrowed()
		normal := make([]float64, len(tr.box.Lo()))
		for j := range normal {
			normal[j] = rng.NormFloat64()
		}
		offset := -floats.Dot(normal, pointOf(rng, tr.box)) + 1e-9
		if len(cutoffs) == 0 || !grid.Divide(tr.box, cutoffs, normal, offset) {
			return
		}
		left := grid.Sift()
		if left.Len() < grid.parts.Len() {
			ruledOut[kind{rule: tr.rule.Kind, atMark: tr.rule.AtMark()}]++
		}
		for range 40 {
			w := pointOf(rng, tr.box)
			if rng.IntN(2) == 0 {
				w = pointOf(rng, grid.Part(rng.IntN(grid.parts.Len())))
			}
			kept := false
			for part := range kernel.GridBoxes {
				kept = kept || left.Has(part) && grid.Part(part).Holds(slices.Concat(w, w))
			}
			if !kept && floats.Dot(normal, w)+offset > 1e-12 && tr.passes(w) {
				t.Fatalf("%v meets %+v, but is in no part that is left of %v", w, tr.rule, tr.box)
			}
		}
	})
	if len(ruledOut) != 5 {
		t.Errorf("parts are ruled out only for %v", ruledOut)
	}
}

func TestAShrunkenPartIsKeptWhereItsCentrePasses(t *testing.T) {
	whole, shrunken := 0, 0
	brute.EachSeed(300, func(rng *rand.Rand) {
		tr := newGridTrial(rng)
		grid, cutoffs := tr.narrowed()
		if len(cutoffs) == 0 || !grid.Divide(tr.box, cutoffs, make([]float64, len(tr.box.Lo())), 1) {
			return
		}
		left := grid.Sift()
		likely := grid.SiftShrunk(left, 0.1)
		for i := range left.All() {
			centre := make([]float64, len(tr.box.Lo()))
			for j := range centre {
				centre[j] = grid.Part(i).Mid(j)
			}
			if tr.passes(centre) && !likely.Has(i) {
				t.Fatalf("%v meets %+v, but its shrunken part is ruled out", centre, tr.rule)
			}
		}
		if again := grid.Sift(); again != left {
			t.Fatalf("the parts left are %b, and %b after shrinking", left, again)
		}
		whole += left.Len()
		shrunken += likely.Len()
	})
	if shrunken > whole*9/10 {
		t.Errorf("shrinking keeps %d parts of %d", shrunken, whole)
	}
}
