package engine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
)

// narrowed returns, half of the time, the index and the mixture under a query's own limits.
func narrowed(t *testing.T, rng *rand.Rand, ix *Index, p mixture) (*Index, mixture) {
	d := len(p.rows[0])
	limits := [][]Limit{
		nil, nil, {randomLimit(rng, d)},
		MaxChange("change", randomWeights(rng, d), []float64{0, 0.1, 0.3}[rng.IntN(3)]),
	}[rng.IntN(4)]
	if limits == nil {
		return ix, p
	}
	with, err := ix.With(limits...)
	if err != nil {
		t.Fatal(err)
	}
	for _, l := range limits {
		p = p.with(append(slices.Clip(p.oracle.Rules), l)...)
	}
	return with, p
}

func TestMixturesAgreeWithBruteForce(t *testing.T) {
	eachSeed(t, 500, func(t *testing.T, rng *rand.Rand) {
		d := []int{1, 2, 2, 2, 3, 3, 3, 3, 3, 4}[rng.IntN(10)]
		p := randomMixture(t, rng, d)
		ix, p := narrowed(t, rng,
			p.build(t, Options{Cells: []int{0, 1, 7, 60}[rng.IntN(4)], Sample: []int{0, 0, 0, 4}[rng.IntN(4)]}), p)
		regions := p.satisfactoryRegions()
		for range 4 {
			query := NewQuery(randomWeights(rng, d)...)
			a := ask(t, ix, query)
			checkAnswer(t, p, regions, query.Weights, a, len(regions) > 0 || a.Weights == nil)
			if a.Weights != nil {
				if again := ask(t, ix, NewQuery(a.Weights...)); again.Status != Unchanged {
					t.Fatalf("%+v is then %+v", a, again)
				}
			}
			query.Effort = 0
			checkAnswer(t, p, regions, query.Weights, ask(t, ix, query), false)
		}
	})
}

func TestAnIndexUnderOtherRulesAgreesWithBruteForce(t *testing.T) {
	eachSeed(t, 100, func(t *testing.T, rng *rand.Rand) {
		d := 2 + rng.IntN(2)
		all := randomMixture(t, rng, d)
		p, built := all.with(all.oracle.Rules[0]), all
		if rng.IntN(2) == 0 { // then the index knows too few groups
			p, built = built, p
		}
		ix, err := built.build(t, Options{}).Under(p.oracle)
		if err != nil {
			t.Fatal(err)
		}
		query, regions := NewQuery(randomWeights(rng, d)...), p.satisfactoryRegions()
		a := ask(t, ix, query)
		checkAnswer(t, p, regions, query.Weights, a, len(regions) > 0 || a.Weights == nil)
	})
}

func TestAuditsAndStatesOfMixturesAreTrue(t *testing.T) {
	eachSeed(t, 300, func(t *testing.T, rng *rand.Rand) {
		d := 1 + rng.IntN(4)
		p := randomMixture(t, rng, d)
		ix, p := narrowed(t, rng, p.build(t, Options{Cells: 1 + rng.IntN(200)}), p)
		for range 20 {
			w := randomWeights(rng, d)
			findings, err := ix.Audit(t.Context(), w)
			if got, _ := ix.Check(t.Context(), w); err != nil || got != p.satisfactory(w) {
				t.Fatalf("Check(%v) = %v, %v on %+v", w, got, err, p)
			}
			for i, r := range p.oracle.Rules {
				broken := slices.ContainsFunc(findings, func(f Finding) bool { return f.Rule == i && !f.OK })
				if broken == p.with(r).satisfactory(w) {
					t.Fatalf("%v: %+v is wrong about rule %d of %+v", w, findings, i, p)
				}
			}
			w = guess.RandomDirection(rng, d)
			if state, _ := ix.StateAt(w); state != Mixed && (state == Satisfactory) != p.satisfactory(w) {
				t.Fatalf("%v is not %v in %+v", w, state, p)
			}
		}
	})
}

func TestRoundAnswersToMixturesAgreeWithTryingTheWholeGrid(t *testing.T) {
	eachSeed(t, 200, func(t *testing.T, rng *rand.Rand) {
		d := 2 + rng.IntN(3)
		digits, p := 1+rng.IntN([]int{3, 2, 1}[d-2]), randomMixture(t, rng, d)
		ix, p := narrowed(t, rng, p.build(t, Options{Cells: 30}), p)
		query, want := Query{randomWeights(rng, d), DefaultTolerance, 1, true, digits}, math.Inf(1)
		for _, w := range gridPoints(d, int(math.Pow10(digits))) {
			if angle := angleBetween(query.Weights, w); angle < want && p.satisfactory(w) {
				want = angle
			}
		}
		switch a := ask(t, ix, query); {
		case a.Status == Unsatisfiable && len(p.satisfactoryRegions()) == 0: // whatever weights of zero can do
		case a.Status == TooCoarse && math.IsInf(want, 1):
		case a.Weights == nil || !p.satisfactory(a.Weights) || math.Abs(a.Angle-want) > 1.1e-6 ||
			a.LowerBound > want+1e-9 || a.Angle-a.LowerBound > 1.1e-6:
			t.Fatalf("%+v: %+v, but the nearest is at %v in %+v", query, a, want, p)
		}
	})
}

func TestReachesOfMixturesAgreeWithTryingEveryRegion(t *testing.T) {
	eachSeed(t, 150, func(t *testing.T, rng *rand.Rand) {
		p := randomMixture(t, rng, 1+rng.IntN(3))
		reaches, err := p.build(t, Options{Cells: 1}).Reaches(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		_, inRegions := p.regions(false)
		_, onBordersToo := p.regions(true)
		for _, r := range reaches {
			midst := inRegions
			if r.K == 0 {
				midst = onBordersToo
			}
			inner := p.oracle.Rules[r.Rule]
			if r.List != nil {
				inner = inner.(Per).Rule
			}
			if r.Group == nil || len(midst) == 0 {
				continue
			}
			p.list = r.List
			within := func(least, most int) bool {
				var quota Rule = Quota{"", r.Group, r.K, least, most}
				if r.K == 0 {
					quota = MarkQuota{"", r.Group, reflect.ValueOf(inner).FieldByName("Mark").Float(), least, most}
				}
				return slices.ContainsFunc(midst, p.with(quota).satisfactory)
			}
			lowest, highest := 0, 0
			for !within(0, lowest) {
				lowest++
			}
			for within(highest+1, 99) {
				highest++
			}
			if r.Lowest.Count != min(lowest, highest) || r.Highest.Count != max(lowest, highest) ||
				lowest <= highest && (!r.Lowest.Proved || !r.Highest.Proved) {
				t.Fatalf("%+v, but counts run from %d to %d in %+v", r, lowest, highest, p)
			}
		}
	})
}

func TestAnExplanationNamesASmallestClash(t *testing.T) {
	eachSeed(t, 300, func(t *testing.T, rng *rand.Rand) {
		d := 2 + rng.IntN(2)
		p := randomMixture(t, rng, d)
		p = p.with(append(p.oracle.Rules, randomLimit(rng, d), randomLimit(rng, d))...)
		ix := p.build(t, Options{Cells: 20})
		if ask(t, ix, NewQuery(guess.RandomDirection(rng, d)...)).Status != Unsatisfiable {
			return
		}
		reason, err := ix.Explain(t.Context())
		name := func(r Rule) string {
			if per, ok := r.(Per); ok {
				r = per.Rule
			}
			return reflect.ValueOf(r).FieldByName("Name").String()
		}
		named := slices.DeleteFunc(slices.Clone(p.oracle.Rules), func(r Rule) bool {
			return !strings.Contains(reason, name(r))
		})
		if err != nil || len(named) == 0 || len(p.with(named...).satisfactoryRegions()) > 0 {
			t.Fatalf("%q, %v; but what it names can be met in %+v", reason, err, p)
		}
		for _, out := range named {
			fewer := slices.DeleteFunc(slices.Clone(named), func(r Rule) bool { return name(r) == name(out) })
			if len(p.with(fewer...).satisfactoryRegions()) == 0 {
				t.Fatalf("%q, but they clash without %s in %+v", reason, name(out), p)
			}
		}
	})
}

// These tables are too large and wide for anything but the local search.
func TestWideMixturesAreMet(t *testing.T) {
	eachSeed(t, 6, func(t *testing.T, rng *rand.Rand) {
		d := 9 + rng.IntN(6)
		table, quota := skewed(t, 600, d)
		unit := func(j int, sign float64) []float64 { c := make([]float64, d); c[j], c[j+1] = 1, sign; return c }
		halves := randomGroups(rng, 600, 2)
		rules := [][]Rule{
			{Per{halves[0], Quota{"a", quota.Group, 30, 9, 30}}, Per{halves[1], Quota{"a", quota.Group, 30, 9, 30}}},
			{
				MarkShare{
					Name: "a", Group: quota.Group, Mark: 0.56, Min: big.NewRat(3, 10),
				}, MarkQuota{"b", quota.Group, 0.56, 15, 600},
			},
		}[rng.IntN(2)]
		rules = append(rules, Limit{Name: "least", Coefficients: unit(0, 0), Min: 0.05, Max: 1},
			Limit{Name: "fixed", Coefficients: unit(1, 1), Min: 0.3, Max: 0.3},
			Limit{Name: "same", Coefficients: unit(2, -2), Min: 0, Max: 0},
			Limit{Name: "out", Coefficients: unit(4, 0), Min: 0, Max: 0})
		p := mixture{problem{table: table, oracle: Oracle{Rules: rules}}}
		ix, _ := DecodeHints(table, p.oracle, nil)
		q := slices.Repeat([]float64{1}, d)
		q[0] = 8
		a := ask(t, ix, Query{Weights: q, Tolerance: DefaultTolerance, Effort: 1})
		findings, err := ix.Audit(t.Context(), a.Weights)
		if err != nil || a.Weights[4] != 0 || slices.ContainsFunc(findings, func(f Finding) bool {
			return !f.OK
		}) || !p.with(rules[2:]...).satisfactory(a.Weights) {
			t.Fatalf("%+v: %+v, %v", a, findings, err)
		}
	})
}

func TestBadMixturesAreRefused(t *testing.T) {
	table, quota := skewed(t, 20, 2)
	g := quota.Group
	for want, r := range map[string]Rule{
		"one per column":   Limit{Coefficients: []float64{1}},
		"use finite ones":  Limit{Coefficients: []float64{1, math.NaN()}},
		"for an open end":  Limit{Coefficients: []float64{1, 0}, Min: math.NaN()},
		"has no list":      Per{Rule: quota},
		"a Per holds":      Per{g, Limit{}},
		"there are 7 rows": Per{g, Quota{Group: g, K: 8}},
		"a finite score":   MarkQuota{Group: g, Mark: math.Inf(1)},
		"do not overlap":   MarkRatio{Groups: []*Group{g, {Rows: []int32{0}}}, Ratio: big.NewRat(1, 2)},
	} {
		_, err := Build(t.Context(), table, Oracle{Rules: []Rule{r}}, Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v, want an error with %q", err, want)
		}
	}
}
