package proof

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// trial is a small tied table under one quota, which may be hidden in a black box.
type trial struct {
	*Prover
	table *brute.Table
	quota rule.Rule
}

func newTrial(rng *rand.Rand) trial {
	table := brute.Random(rng, 8, 2+rng.IntN(2), 5)
	quota := table.TightQuota(rng)
	rules := []rule.Rule{quota}
	if !quota.AtMark() && rng.IntN(3) == 0 {
		rules[0] = table.AsBlackBox(quota)
	}
	problem := NewProblem(table.Points(quota.Mark), rules, Limits{})
	return trial{Prover: NewProver(problem, brute.Meter()), table: table, quota: quota}
}

// covered reports whether proofs cover w: a top leaves out weights with a zero.
func (tr trial) covered(w []float64) bool { return tr.quota.AtMark() || !slices.Contains(w, 0) }

// nearestOnGrid returns the least angle from q to satisfactory whole weights with a total.
func (tr trial) nearestOnGrid(q []float64, total int, counts func(w []float64) bool) float64 {
	nearest := math.Inf(1)
	for _, w := range brute.Grid(len(q), total) {
		if angle := brute.Angle(q, w); angle < nearest && counts(w) && tr.table.Meets(tr.quota, w) {
			nearest = angle
		}
	}
	return nearest
}

func TestTheJudgeAgreesWithTryingEveryOrder(t *testing.T) {
	brute.EachSeed(200, func(rng *rand.Rand) {
		tr := newTrial(rng)
		for _, w := range brute.Grid(tr.Problem.Columns(), 6) {
			if got := tr.Judge.Passes(tr.Problem.Root(), brute.Unit(w)); got != tr.table.Meets(tr.quota, w) {
				t.Fatalf("%v gets %v under %+v in %v", w, got, tr.quota, tr.table.Values)
			}
		}
	})
}

func TestEveryCellGetsATrueVerdict(t *testing.T) {
	seen := map[Verdict]int{}
	brute.EachSeed(300, func(rng *rand.Rand) {
		tr := newTrial(rng)
		for cells := tr.Problem.Faces(); len(cells) > 0; cells = cells[1:] {
			c := cells[0]
			v, by := tr.Examine(&c)
			if parts, ok := tr.Problem.Space.Divide(&c, by); ok {
				cells = append(cells, parts[:]...)
				continue
			}
			seen[v]++
			if passes := tr.table.Meets(tr.quota, c.Shape().Inside()); passes != v.Satisfactory() {
				t.Fatalf("%v is %v under %+v in %v", c.Shape(), v, tr.quota, tr.table.Values)
			}
			borders := c.PassingBorders()
			fails := func(w []float64) bool { return !tr.table.Meets(tr.quota, w) }
			if v.Mixed() != (borders != nil) || slices.ContainsFunc(borders, fails) {
				t.Fatalf("%v is %v, and passes at %v under %+v in %v", c.Shape(), v, borders, tr.quota, tr.table.Values)
			}
		}
	})
	if len(seen) != 4 {
		t.Errorf("only the verdicts %v came up", seen)
	}
}

func TestAFrontiersBoundIsAlwaysTrueAndEndsTight(t *testing.T) {
	brute.EachSeed(300, func(rng *rand.Rand) {
		tr := newTrial(rng)
		q := tr.table.Weights(rng)
		nearest := tr.nearestOnGrid(q, 24, tr.covered)
		f := NewFrontier[struct{}](tr.Problem, nil, q)
		for f.Nearest(f.Angle()) != nil {
			task := f.Take(f.Nearest(f.Angle()))
			task.Branch(tr.Prover)
			f.Settle(task)
			if f.Bound() > nearest+AngleSlack {
				t.Fatalf("%v: bound %v, past %v, under %+v in %v", q, f.Bound(), nearest, tr.quota, tr.table.Values)
			}
		}
		best := f.Incumbent
		best.Offer(f.Border().Witness)
		right := f.Verdict().RuledOut()
		if best.Found() {
			right = tr.table.Meets(tr.quota, best.Weights()) && best.Angle() < f.Bound()+1e-6
		}
		if !right {
			t.Fatalf("%v ends at %+v, bound %v, under %+v in %v", q, best, f.Bound(), tr.quota, tr.table.Values)
		}
	})
}

func TestALatticeFindsItsNearestPoint(t *testing.T) {
	brute.EachSeed(200, func(rng *rand.Rand) {
		tr := newTrial(rng)
		q := tr.table.Weights(rng)
		l := NewLattice(q, 10)
		l.Start(tr.Problem)
		for l.Open(0) {
			l.Branch(work.Solo(tr.Prover, tr.Meter))
		}
		want := tr.nearestOnGrid(q, 10, func([]float64) bool { return true })
		if got := l.Bound(); l.Best().Found() == math.IsInf(want, 1) || math.Abs(got-want) > 1e-9 {
			t.Fatalf("%v gets %v, want %v, under %+v in %v", q, got, want, tr.quota, tr.table.Values)
		}
	})
}

func TestLimitsAllowWhatTheirSumsDo(t *testing.T) {
	brute.EachSeed(300, func(rng *rand.Rand) {
		// Limits in quarters on single weights meet at points of the grid.
		var limits []rule.Limit
		for range 1 + rng.IntN(3) {
			least := float64(rng.IntN(3)) / 4
			limit := rule.Limit{Coefficients: make([]float64, 3), Min: least, Max: least + float64(rng.IntN(3))/4}
			limit.Coefficients[rng.IntN(3)] = 1
			limits = append(limits, limit)
		}
		l, free := NewLimits(limits, 3)
		var positive []int
		for _, w := range brute.Grid(3, 8) {
			within := !slices.ContainsFunc(limits, func(limit rule.Limit) bool {
				share := w[slices.Index(limit.Coefficients, 1)] / 8
				return share < limit.Min || share > limit.Max
			})
			if l.Allow(brute.Unit(w)) != within {
				t.Fatalf("%v is not %v under %v", w, within, limits)
			}
			for j, x := range w {
				if within && x > 0 {
					positive = append(positive, j)
				}
			}
		}
		slices.Sort(positive)
		positive = slices.Compact(positive)
		if l.Verdict().RuledOut() != (positive == nil) || positive != nil && !slices.Equal(free, positive) {
			t.Fatalf("%v leave the columns %v, want %v", limits, free, positive)
		}
	})
}

func TestTidyDropsOnlyWeightsThatCanGo(t *testing.T) {
	// The first row falls short of the mark only while the second weight is above zero.
	table := brute.Random(rand.New(rand.NewPCG(1, 1)), 2, 3, 1)
	table.Values = [][]float64{{2, 0, 2}, {3, 3, 3}}
	problem := NewProblem(table.Points(2), []rule.Rule{table.Quota(0, 2, 0, 0)}, Limits{})
	j := NewProver(problem, brute.Meter()).Judge
	w := j.Tidy(j.Confirm(problem.Root(), brute.Unit([]float64{1, 1e-8, 1e-8}))).Weights()
	if w[1] == 0 || w[2] != 0 {
		t.Errorf("%v, want only the third weight dropped", w)
	}
}
