package rule

import (
	"math"
	"math/big"
	"slices"
	"testing"
)

// The expected tables are those of the FA*IR authors' library.
func TestFairStarGivesThePublishedTables(t *testing.T) {
	for _, c := range []struct {
		k        int
		p, alpha float64
		runs     []int // how many prefixes need 0, 1, 2, ...
	}{{20, 0.25, 0.1, []int{8, 7, 5}}, {30, 0.3, 0.05, []int{10, 6, 5, 4, 5}}} {
		var want []int
		for minimum, prefixes := range c.runs {
			want = append(want, slices.Repeat([]int{minimum}, prefixes)...)
		}
		if got := FairStarMinimums(c.k, c.p, c.alpha, func() {}); !slices.Equal(got, want) {
			t.Errorf("%+v: %v; want %v", c, got, want)
		}
	}
}

func TestRejectionChanceAgreesWithListingEveryRanking(t *testing.T) {
	const p = 0.4
	minimums, want := []int{0, 0, 1, 1, 1, 2, 3, 3, 3, 4}, 0.0
	for ranking := range 1 << len(minimums) {
		chance, members, rejected := 1.0, 0, false
		for i, least := range minimums {
			member := ranking >> i & 1
			chance, members = chance*[]float64{1 - p, p}[member], members+member
			rejected = rejected || members < least
		}
		if rejected {
			want += chance
		}
	}
	b := newBinomial(p, func() {})
	if exact, _ := b.exactRejection(minimums).Float64(); math.Abs(b.rejection(minimums)-want) > 1e-12 || math.Abs(exact-want) > 1e-12 {
		t.Errorf("%v, and exactly %v; want %v", b.rejection(minimums), exact, want)
	}
}

// everyTable returns the table of each significance, laxest first, and its chance
// of rejecting a fair ranking, in rational numbers.
func everyTable(k int, p *big.Rat) (tables [][]int, rejects []*big.Rat) {
	q := new(big.Rat).Sub(big.NewRat(1, 1), p)
	step := func(chances []*big.Rat) []*big.Rat {
		next := []*big.Rat{new(big.Rat)}
		for x, c := range chances {
			next[x].Add(next[x], new(big.Rat).Mul(c, q))
			next = append(next, new(big.Rat).Mul(c, p))
		}
		return next
	}
	cdfs, chances := make([][]*big.Rat, k), []*big.Rat{big.NewRat(1, 1)}
	for i := range cdfs {
		chances = step(chances)
		total := new(big.Rat)
		for _, c := range chances {
			cdfs[i] = append(cdfs[i], new(big.Rat).Set(total.Add(total, c)))
		}
	}
	levels := slices.SortedFunc(slices.Values(slices.Concat(cdfs...)), (*big.Rat).Cmp)
	for _, level := range slices.CompactFunc(levels, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 }) {
		table, rejected, chances := make([]int, k), new(big.Rat), []*big.Rat{big.NewRat(1, 1)}
		for i := range table {
			table[i], _ = slices.BinarySearchFunc(cdfs[i], level, (*big.Rat).Cmp)
			chances = step(chances)
			for _, c := range chances[:table[i]] {
				rejected.Add(rejected, c)
				c.SetInt64(0)
			}
		}
		tables, rejects = append(tables, table), append(rejects, rejected)
	}
	return tables, rejects
}

func TestFairStarAgreesWithRationalArithmetic(t *testing.T) {
	t.Parallel()
	if got := FairStarMinimums(10, 0.5, 0.1, func() {}); !slices.Equal(got, []int{0, 0, 0, 1, 1, 1, 2, 2, 2, 3}) {
		t.Errorf("k 10, p 0.5 and alpha 0.1 give %v", got)
	}
	for _, k := range []int{1, 2, 3, 4, 5, 7, 9, 10, 11, 12, 13, 14, 17, 23, 31} {
		for _, percent := range []int64{1, 10, 20, 25, 40, 50, 60, 75, 80, 90} {
			tables, rejects := everyTable(k, big.NewRat(percent, 100))
			for _, parts := range []int64{1, 50, 100, 200, 500, 625, 1000, 1250, 1500, 2000, 2500, 3750, 5000, 7500, 9900} {
				distance := func(i int) *big.Rat {
					d := new(big.Rat).Sub(rejects[i], big.NewRat(parts, 10000))
					return d.Abs(d)
				}
				best := 0
				for best+1 < len(tables) && distance(best+1).Cmp(distance(best)) < 0 {
					best++
				}
				if got := FairStarMinimums(k, float64(percent)/100, float64(parts)/10000, func() {}); !slices.Equal(got, tables[best]) {
					t.Fatalf("k %d, p %d%%, alpha %d in 10,000: %v; want %v", k, percent, parts, got, tables[best])
				}
			}
		}
	}
}
