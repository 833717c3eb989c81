package bound

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// trial is a quota over a box of weights.
type trial struct {
	table     *brute.Table
	quota     rule.Rule
	cutoff    Cutoff
	box       geom.Box
	frame     Frame
	intervals *Intervals
}

func newTrial(rng *rand.Rand, n, levels int) *trial {
	columns := 2 + rng.IntN(2)
	tr := &trial{table: brute.Random(rng, n, columns, levels), box: geom.Face(columns, 0)}
	tr.quota = tr.table.TightQuota(rng)
	points := tr.table.Points(tr.quota.Mark)
	tr.intervals = &Intervals{Scorer: &rows.Scorer{Points: points, Meter: brute.Meter()}}
	tr.cutoff = Everything(points, 0)
	if tr.quota.AtMark() {
		tr.cutoff = tr.cutoff.AtMark(points, tr.quota.Mark, check.OfPassMark(points, &tr.quota))
	} else {
		tr.cutoff.Open = []*check.Check{check.OfQuota(&points.Classes, tr.quota.Range())}
	}
	for range rng.IntN(8) {
		below, above := tr.box.Split(tr.box.Widest())
		tr.box = []geom.Box{below, above}[rng.IntN(2)]
	}
	tr.frame = BoxFrame(points, tr.box)
	return tr
}

// inside returns some weights inside the box.
func (tr *trial) inside(rng *rand.Rand) (all [][]float64) {
	for range 8 {
		w := slices.Clone(tr.box.Lo())
		for j := range w {
			w[j] += rng.Float64() * tr.box.Width(j)
		}
		all = append(all, w)
	}
	return all
}

// throughout returns some weights inside the box, and its corners.
func (tr *trial) throughout(rng *rand.Rand) [][]float64 {
	all := tr.inside(rng)
	corners := tr.box.Polytope()
	for i := range corners.Len() {
		all = append(all, corners.Vertex(i))
	}
	return all
}

func (tr *trial) expect(t *testing.T, passes bool, weights [][]float64) {
	t.Helper()
	for _, w := range weights {
		if tr.table.Meets(tr.quota, w) != passes {
			t.Fatalf("%+v is not %v under %v in %v of %v", tr.quota, passes, w, tr.box, tr.table.Values)
		}
	}
}

func TestAHistogramKeepsEveryRowThatCanMatter(t *testing.T) {
	var fails, holds, shed int
	brute.EachSeed(400, func(rng *rand.Rand) {
		tr := newTrial(rng, 40, 50)
		h := &Histogram{Intervals: tr.intervals}
		left := h.Narrow(&tr.cutoff, &tr.frame, false)
		switch {
		case left == nil:
			fails++
			tr.expect(t, false, tr.throughout(rng))
			return
		case len(left.Open) == 0:
			holds++
			tr.expect(t, true, tr.throughout(rng))
			return
		}
		shed += len(tr.cutoff.Items) - len(left.Items)
		kept := func(row int32) bool {
			holdsRow := func(item int32) bool { return slices.Contains(h.RowsAt(item), row) }
			return slices.ContainsFunc(left.Items, holdsRow)
		}
		for _, w := range tr.throughout(rng) {
			above := slices.DeleteFunc(tr.table.Selections(tr.quota, w)[0], kept)
			if len(above) != int(left.Above) || tr.table.Members(above) != int(left.AboveIn[0]) {
				t.Fatalf("%v selects the shed rows %v, but %+v is left", w, above, left)
			}
		}
	})
	if fails == 0 || holds == 0 || shed == 0 {
		t.Errorf("%d fail, %d hold and %d items are shed", fails, holds, shed)
	}
}

func TestPairsRefuteOnlyWhatFails(t *testing.T) {
	refuted := 0
	brute.EachSeed(2000, func(rng *rand.Rand) {
		tr := newTrial(rng, 40, 1000)
		left, _ := (&Histogram{Intervals: tr.intervals}).NarrowAll([]Cutoff{tr.cutoff}, &tr.frame)
		if len(left) > 0 && (&Pairs{Intervals: tr.intervals}).Refute(&left[0], &tr.frame) {
			refuted++
			tr.expect(t, false, tr.throughout(rng))
		}
	})
	if refuted == 0 {
		t.Error("pairs refute nothing that a histogram leaves open")
	}
}

func TestAPivotFailsBordersTooAndHoldsInside(t *testing.T) {
	var fails, holds, borders int
	brute.EachSeed(2000, func(rng *rand.Rand) {
		tr := newTrial(rng, 8, 5)
		p := &Pivot{Intervals: tr.intervals, Ranking: &ties.Ranking{Points: tr.intervals.Points, Meter: brute.Meter()}}
		left, possible := p.Decide([]Cutoff{tr.cutoff}, &tr.frame, tr.box.Inside(), Borders{})
		switch {
		case !possible:
			fails++
			byKey := func(w []float64) bool { return !tr.quota.AtMark() && slices.Contains(w, 0) }
			tr.expect(t, false, slices.DeleteFunc(tr.throughout(rng), byKey))
		case len(left.Cutoffs) == 0:
			holds++
			tr.expect(t, true, tr.inside(rng))
		case left.BorderMayPass:
			borders++
			tr.expect(t, false, tr.inside(rng))
		}
	})
	if fails == 0 || holds == 0 || borders == 0 {
		t.Errorf("%d fail, %d hold and %d are left to their borders", fails, holds, borders)
	}
}

func TestFacesAreWhereMoreRowsReachTheMark(t *testing.T) {
	// Under (1, y, z), these reach 2 where y is 0, where z is 0, and where both are 1.
	table := brute.Random(rand.New(rand.NewPCG(1, 1)), 3, 3, 1)
	table.Values = [][]float64{{2, 1, 2}, {2, 2, 1}, {0, 3, 3}}
	points := table.Points(2)
	scorer := &rows.Scorer{Points: points, Meter: brute.Meter()}
	cutoffs := []Cutoff{Everything(points, 0).AtMark(points, 2)}
	selections := func(excluded ...MarkExchange) (all [][]int32) {
		faces, _ := Borders{Polytope: geom.Face(3, 0).Polytope(), Excluded: excluded}.Faces(scorer, cutoffs)
		for _, face := range faces {
			all = append(all, table.Reaching(face.Inside(), 2))
		}
		slices.SortFunc(all, slices.Compare)
		return all
	}
	if got := selections(); !slices.EqualFunc(got, [][]int32{{0}, {0, 1}, {1}, {2}}, slices.Equal) {
		t.Errorf("the faces select %v", got)
	}
	got := selections(MarkExchange{Item: 0, Mark: points.MarkItem(2)})
	if !slices.EqualFunc(got, [][]int32{{1}, {2}}, slices.Equal) {
		t.Errorf("without the first row's facet, the faces select %v", got)
	}
}
