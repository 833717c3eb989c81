package engine

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// asBlackBox hides a quota behind a yes or no.
func asBlackBox(q Quota) BlackBox {
	member := map[int32]bool{}
	for _, row := range q.Group.Rows {
		member[row] = true
	}
	return BlackBox{q.Name, q.K, JudgeFunc(func(rows []int32) (bool, error) {
		n := 0
		for _, row := range rows {
			if member[row] {
				n++
			}
		}
		return q.Min <= n && n <= q.Max, nil
	})}
}

func TestABlackBoxAgreesWithCountingTheSameRule(t *testing.T) {
	eachSeed(t, 16, func(t *testing.T, rng *rand.Rand) {
		d := 2 + rng.IntN(2)
		table, quota := skewed(t, []int{300, 30}[d-2]+rng.IntN(20), d)
		reaches, err := problem{table: table, oracle: Oracle{Rules: []Rule{quota}}}.build(t, Options{Cells: 1}).Reaches(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		quota.Min = reaches[0].Highest.Count + rng.IntN(4)/3 // barely possible, or now and then barely not
		counted := problem{table: table, oracle: Oracle{Rules: []Rule{quota}}}.build(t, Options{Cells: 100})
		asked := problem{table: table, oracle: Oracle{Rules: []Rule{asBlackBox(quota)}}}.build(t, Options{Cells: 100})
		for range 5 {
			query := NewQuery(randomDirection(rng, d)...)
			want, got := ask(t, counted, query), ask(t, asked, query)
			if got.Status != want.Status || math.Abs(got.Angle-want.Angle) > 2e-6 || math.Abs(got.LowerBound-want.LowerBound) > 2e-6 {
				t.Fatalf("%v: %+v, but counting gives %+v", query.Weights, got, want)
			}
		}
	})
}

func TestTheSweepAsksOnlyWhenTheTopChanges(t *testing.T) {
	t.Parallel()
	table, _ := skewed(t, 2000, 2)
	times := map[string]int{}
	judge := JudgeFunc(func(rows []int32) (bool, error) { times[fmt.Sprint(rows)]++; return rows[0]%2 == 0, nil })
	problem{table: table, oracle: Oracle{Rules: []Rule{BlackBox{"even", 10, judge}}}}.build(t, Options{})
	for rows, n := range times {
		if n > 1 {
			t.Errorf("asked %d times about %s", n, rows)
		}
	}
	for step := range 100 {
		ranking, _ := table.Rank(t.Context(), []float64{float64(step) + 0.5, float64(100 - step)})
		var top []int
		for _, r := range ranking[:10] {
			top = append(top, r.Row)
		}
		if times[fmt.Sprint(top)] == 0 {
			t.Errorf("never asked about %v", top)
		}
	}
}

func TestCountingRulesPruneBeforeABlackBoxIsAsked(t *testing.T) {
	t.Parallel()
	table, quota := skewed(t, 100, 3)
	asks := 0
	judge := JudgeFunc(func(rows []int32) (bool, error) {
		if asks++; countMembers(quota.Group, rows) < quota.Min {
			return false, errors.New("asked about a top that misses the quota")
		}
		return rows[0]%2 == 0, nil
	})
	ix := problem{table: table, oracle: Oracle{Rules: []Rule{BlackBox{"even", quota.K, judge}, quota}}}.build(t, Options{Cells: 200})
	if a := ask(t, ix, NewQuery(9, 1, 1)); a.Status != Adjusted || asks == 0 {
		t.Errorf("%+v after %d questions", a, asks)
	}
}

func TestALookupIsAtMostTwoDiametersPastTheOptimum(t *testing.T) {
	eachSeed(t, 60, func(t *testing.T, rng *rand.Rand) {
		const cells = 1500
		pr := randomProblem(t, rng, 6+rng.IntN(4), 3, blackBoxRule)
		regions, ix := pr.satisfactoryRegions(), pr.build(t, Options{Cells: cells})
		// Only what marking found counts, not what later stages add to it.
		b := builder{ix.ready(t.Context()), &progress{}, cells}
		root := b.partition()
		marked, found := root.flatten()
		ix.tree, ix.functions = marked, newFunctions(3, found)
		ix.colour(b.team)
		diameter, _ := b.diameterFor(cells)
		if diameter > 0.1 || (len(found) > 0) != (len(regions) > 0) {
			t.Fatalf("cells of diameter %v, with %d functions for %d regions", diameter, len(found), len(regions))
		}
		for range min(len(regions), 1) * 30 {
			q := randomDirection(rng, 3)
			if got, want := ix.lookUp(q).angle, nearestAngle(regions, q); !pr.satisfactory(q) && got > want+2*diameter {
				t.Fatalf("%v: a lookup gives %v, the optimum is %v, and the diameter %v", q, got, want, diameter)
			}
		}
	})
}

// randomExchanges returns n exchanges that cross the first face of three columns.
func randomExchanges(rng *rand.Rand, n int) (exchanges []*geom.Exchange) {
	for len(exchanges) < n {
		e := &geom.Exchange{Normal: []float64{rng.Float64() - rng.Float64(), rng.Float64() - rng.Float64(), rng.Float64() - rng.Float64()}}
		exchanges = append(exchanges, geom.Crossing(geom.Face(3, 0), []*geom.Exchange{e}, noSlack)...)
	}
	return exchanges
}

var noSlack = make([]float64, 3)

// arrangeTree grows the whole arrangement tree, node by node as a search does.
func arrangeTree(regions []*geom.Polytope, node *geom.Polytope, exchanges []*geom.Exchange) []*geom.Polytope {
	for exchanges = geom.Crossing(node, exchanges, noSlack); len(exchanges) > 0; exchanges = exchanges[1:] {
		if below, above := node.Split(exchanges[0].Normal); below != nil {
			return arrangeTree(arrangeTree(regions, below, exchanges[1:]), above, exchanges[1:])
		}
	}
	return append(regions, node)
}

// arrangeFlat tries each exchange on every region so far.
func arrangeFlat(exchanges []*geom.Exchange) []*geom.Polytope {
	regions := []*geom.Polytope{geom.Face(3, 0).Polytope()}
	for _, e := range exchanges {
		for i, region := range regions {
			if least, greatest := region.Reach(e.Normal, noSlack); least >= 0 || greatest <= 0 {
				continue
			}
			if below, above := region.Split(e.Normal); below != nil {
				regions[i] = below
				regions = append(regions, above)
			}
		}
	}
	return regions
}

func TestTheTreeHasTheRegionsOfAFlatArrangement(t *testing.T) {
	eachSeed(t, 20, func(t *testing.T, rng *rand.Rand) {
		exchanges := randomExchanges(rng, 1+rng.IntN(40))
		sides := func(regions []*geom.Polytope) (all []string) {
			for _, region := range regions {
				var signs []bool
				for _, e := range exchanges {
					signs = append(signs, geom.Dot(e.Normal, region.Inside()) > 0)
				}
				all = append(all, fmt.Sprint(signs))
			}
			return slices.Sorted(slices.Values(all))
		}
		// Each line across a square adds a region, and one more for each line that it meets there.
		want := 1 + len(exchanges)
		for i, first := range exchanges {
			for _, second := range exchanges[:i] {
				a, b := first.Normal, second.Normal
				scale := a[1]*b[2] - a[2]*b[1]
				if y, z := (a[2]*b[0]-a[0]*b[2])/scale, (a[0]*b[1]-a[1]*b[0])/scale; min(y, z) > 0 && max(y, z) < 1 {
					want++
				}
			}
		}
		tree, flat := sides(arrangeTree(nil, geom.Face(3, 0).Polytope(), exchanges)), sides(arrangeFlat(exchanges))
		if !slices.Equal(tree, flat) || len(slices.Compact(tree)) != want {
			t.Fatalf("the tree has %d regions and the flat arrangement %d, want the same %d", len(tree), len(flat), want)
		}
	})
}

func BenchmarkArrangement(b *testing.B) {
	for _, n := range []int{250, 1200} {
		b.Run(fmt.Sprint(n, "exchanges"), func(b *testing.B) {
			exchanges := randomExchanges(rand.New(rand.NewPCG(1, 1)), n)
			regions := arrangeTree(nil, geom.Face(3, 0).Polytope(), exchanges)
			tree := b.Elapsed()
			arrangeFlat(exchanges)
			flat := b.Elapsed() - tree
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(float64(len(regions)), "regions")
			b.ReportMetric(tree.Seconds(), "tree-s")
			b.ReportMetric(flat.Seconds(), "flat-s")
			b.ReportMetric(flat.Seconds()/tree.Seconds(), "flat/tree")
		})
	}
}
