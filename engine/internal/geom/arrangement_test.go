package geom

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomExchanges returns n exchanges that cross the first face of three columns.
func randomExchanges(rng *rand.Rand, n int) (exchanges []*Exchange) {
	for len(exchanges) < n {
		e := &Exchange{Normal: make([]float64, 3)}
		for j := range e.Normal {
			e.Normal[j] = rng.Float64() - rng.Float64()
		}
		exchanges = append(exchanges, Crossing(Face(3, 0), []*Exchange{e}, noSlack)...)
	}
	return exchanges
}

var noSlack = make([]float64, 3)

// arrangeTree grows the whole arrangement tree, node by node as a search does.
func arrangeTree(regions []*Polytope, node *Polytope, exchanges []*Exchange) []*Polytope {
	crossing := Crossing(node, exchanges, noSlack)
	for i, e := range crossing {
		if below, above := node.Split(e.Normal); below != nil {
			regions = arrangeTree(regions, below, crossing[i+1:])
			return arrangeTree(regions, above, crossing[i+1:])
		}
	}
	return append(regions, node)
}

// arrangeFlat tries each exchange on every region so far.
func arrangeFlat(exchanges []*Exchange) []*Polytope {
	regions := []*Polytope{Face(3, 0).Polytope()}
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
	rng := rand.New(rand.NewPCG(1, 7))
	for range 20 {
		exchanges := randomExchanges(rng, 1+rng.IntN(40))
		sides := func(regions []*Polytope) (all []string) {
			for _, region := range regions {
				var signs []bool
				for _, e := range exchanges {
					signs = append(signs, Dot(e.Normal, region.Inside()) > 0)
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
				y := (a[2]*b[0] - a[0]*b[2]) / scale
				z := (a[0]*b[1] - a[1]*b[0]) / scale
				if min(y, z) > 0 && max(y, z) < 1 {
					want++
				}
			}
		}
		tree := sides(arrangeTree(nil, Face(3, 0).Polytope(), exchanges))
		flat := sides(arrangeFlat(exchanges))
		if !slices.Equal(tree, flat) || len(slices.Compact(tree)) != want {
			t.Fatalf("the tree has %d regions and the flat arrangement %d, want the same %d",
				len(tree), len(flat), want)
		}
	}
}

func BenchmarkArrangement(b *testing.B) {
	for _, n := range []int{250, 1200} {
		b.Run(fmt.Sprint(n, "exchanges"), func(b *testing.B) {
			exchanges := randomExchanges(rand.New(rand.NewPCG(1, 1)), n)
			regions := arrangeTree(nil, Face(3, 0).Polytope(), exchanges)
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
