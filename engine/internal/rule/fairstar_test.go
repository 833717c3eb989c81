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
	}{
		{k: 10, p: 0.5, alpha: 0.1, runs: []int{3, 3, 3, 1}},
		{k: 20, p: 0.25, alpha: 0.1, runs: []int{8, 7, 5}},
		{k: 30, p: 0.3, alpha: 0.05, runs: []int{10, 6, 5, 4, 5}},
	} {
		var want []int
		for minimum, prefixes := range c.runs {
			want = append(want, slices.Repeat([]int{minimum}, prefixes)...)
		}
		if got := FairStarMinimums(c.k, c.p, c.alpha, func() {}); !slices.Equal(got, want) {
			t.Errorf("%+v: %v; want %v", c, got, want)
		}
	}
}

func TestFairStarDemandsNobodyWhereTheUncorrectedTestDoesNot(t *testing.T) {
	// 0.9 to the power of 20 is above 0.1, so a top with none of the group is not rare enough to reject.
	if got := FairStarMinimums(20, 0.1, 0.1, func() {}); slices.Max(got) != 0 {
		t.Errorf("%v; want all 0", got)
	}
}

func TestRejectionChanceAgreesWithListingEveryRanking(t *testing.T) {
	const p = 0.4
	minimums := []int{0, 0, 1, 1, 1, 2, 3, 3, 3, 4}
	want := 0.0
	for ranking := range 1 << len(minimums) {
		chance := 1.0
		members := 0
		rejected := false
		for i, least := range minimums {
			member := ranking >> i & 1
			chance *= []float64{1 - p, p}[member]
			members += member
			rejected = rejected || members < least
		}
		if rejected {
			want += chance
		}
	}
	b := newBinomial(p, func() {})
	exact, _ := b.exactRejection(minimums).Float64()
	if math.Abs(b.rejection(minimums)-want) > 1e-12 || math.Abs(exact-want) > 1e-12 {
		t.Errorf("%v, and exactly %v; want %v", b.rejection(minimums), exact, want)
	}
}

// rationalTable is the table of the significances that are above one CDF, and up to the next.
type rationalTable struct {
	above    *big.Rat
	minimums []int
	rejects  *big.Rat
}

// everyTable returns the table of each significance, laxest first, in rational numbers.
func everyTable(k int, p *big.Rat) (tables []rationalTable) {
	q := new(big.Rat).Sub(one, p)
	addPlace := func(chances []*big.Rat) []*big.Rat {
		next := []*big.Rat{new(big.Rat)}
		for x, c := range chances {
			next[x].Add(next[x], new(big.Rat).Mul(c, q))
			next = append(next, new(big.Rat).Mul(c, p))
		}
		return next
	}
	cdfs := make([][]*big.Rat, k)
	chances := []*big.Rat{one}
	for i := range cdfs {
		chances = addPlace(chances)
		total := new(big.Rat)
		for _, c := range chances {
			total = new(big.Rat).Add(total, c)
			cdfs[i] = append(cdfs[i], total)
		}
	}
	levels := slices.SortedFunc(slices.Values(slices.Concat(cdfs...)), (*big.Rat).Cmp)
	previous := new(big.Rat)
	for _, level := range slices.CompactFunc(levels, func(a, b *big.Rat) bool { return a.Cmp(b) == 0 }) {
		table := rationalTable{above: previous, minimums: make([]int, k), rejects: new(big.Rat)}
		chances := []*big.Rat{one}
		for i := range k {
			table.minimums[i], _ = slices.BinarySearchFunc(cdfs[i], level, (*big.Rat).Cmp)
			chances = addPlace(chances)
			for _, c := range chances[:table.minimums[i]] {
				table.rejects.Add(table.rejects, c)
				c.SetInt64(0)
			}
		}
		tables = append(tables, table)
		previous = level
	}
	return tables
}

func nearestUpTo(tables []rationalTable, alpha *big.Rat) []int {
	distance := func(table rationalTable) *big.Rat {
		d := new(big.Rat).Sub(table.rejects, alpha)
		return d.Abs(d)
	}
	best := tables[0]
	for _, table := range tables {
		if table.above.Cmp(alpha) < 0 && distance(table).Cmp(distance(best)) < 0 {
			best = table
		}
	}
	return best.minimums
}

func TestFairStarAgreesWithRationalArithmetic(t *testing.T) {
	t.Parallel()
	alphas := []int64{1, 50, 100, 200, 400, 500, 625, 1000, 1250, 1500, 2000, 2500, 3750, 5000, 7500, 9900}
	for _, k := range []int{1, 2, 3, 4, 5, 7, 9, 10, 11, 12, 13, 14, 17, 23, 31} {
		for _, percent := range []int64{1, 10, 20, 25, 40, 50, 60, 75, 80, 90} {
			tables := everyTable(k, big.NewRat(percent, 100))
			for _, parts := range alphas {
				want := nearestUpTo(tables, big.NewRat(parts, 10000))
				got := FairStarMinimums(k, float64(percent)/100, float64(parts)/10000, func() {})
				if !slices.Equal(got, want) {
					t.Fatalf("k %d, p %d%%, alpha %d in 10,000: %v; want %v", k, percent, parts, got, want)
				}
			}
		}
	}
}
