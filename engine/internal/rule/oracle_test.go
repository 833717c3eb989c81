package rule

import (
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

func tableOf(t *testing.T, n int) *rows.Table {
	t.Helper()
	table, err := rows.NewTable([]rows.Column{{Name: "a", Values: make([]float64, n)}}, rows.MinMax)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// randomGroups returns groups that may overlap, and that each have at least one row.
func randomGroups(rng *rand.Rand, count, n int) (groups []*rows.Group) {
	for range count {
		g := &rows.Group{}
		sure, density := rng.IntN(n), rng.Float64()
		for row := range n {
			if row == sure || rng.Float64() < density*density {
				g.Rows = append(g.Rows, int32(row))
			}
		}
		groups = append(groups, g)
	}
	return groups
}

func shared(a, b []int32) (n int) {
	for _, row := range a {
		if slices.Contains(b, row) {
			n++
		}
	}
	return n
}

func compile(table *rows.Table, r Requirement) (Oracle, error) {
	written, err := NewCounter(table, func() {}).Count(r, 0)
	if err != nil {
		return Oracle{}, err
	}
	return Compile([]*Written{written}, false, func() {})
}

func TestTheCensusAgreesWithCountingRowByRow(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		n := 1 + rng.IntN(80)
		r := Requirement{
			Groups: randomGroups(rng, 1+rng.IntN(4), n), Lists: randomGroups(rng, 1+rng.IntN(4), n),
			Ungrouped: randomGroups(rng, 1, n)[0].Rows, Each: rng.IntN(2) == 0,
		}
		written, err := NewCounter(tableOf(t, n), func() {}).Count(r, 0)
		if err != nil {
			t.Fatal(err)
		}
		for i, list := range written.Census {
			var want []int
			for _, g := range r.Groups {
				if size := shared(g.Rows, r.Lists[i].Rows); size > 0 || !r.Each {
					want = append(want, size)
				}
			}
			if !slices.Equal(list.Sizes, want) || list.Ungrouped != shared(r.Ungrouped, r.Lists[i].Rows) {
				t.Fatalf("sizes %v and %d ungrouped, want sizes %v", list.Sizes, list.Ungrouped, want)
			}
		}
	}
}

func TestAQuotaAllowsJustTheCountsThatMeetItsTerms(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	percent := func() *big.Rat { return big.NewRat(int64(5*rng.IntN(21)), 100) }
	for range 500 {
		n, tenths := 1+rng.IntN(40), 1+rng.IntN(10)
		r := Requirement{Groups: randomGroups(rng, 1, n)}
		r.Terms = Terms{
			Measure: Share, Selection: Selection{Kind: TopShare, Share: big.NewRat(int64(tenths), 10)},
			Lower: &Bound{Share: new(big.Rat).Neg(percent()), Population: percent()}, StrictLower: rng.IntN(2) == 0,
			Upper: &Bound{Share: percent()}, StrictUpper: rng.IntN(2) == 0,
		}
		oracle, err := compile(tableOf(t, n), r)
		if err != nil {
			t.Fatal(err)
		}
		quota := oracle.Rules[0]
		if quota.K != (tenths*n+9)/10 {
			t.Fatalf("%v of %d rows is a top of %d", r.Selection.Share, n, quota.K)
		}
		least := new(big.Rat).Mul(r.Lower.Population, big.NewRat(int64(len(r.Groups[0].Rows)), int64(n)))
		least.Add(least, r.Lower.Share)
		for count := range quota.K + 1 {
			share := big.NewRat(int64(count), int64(quota.K))
			over, under := share.Cmp(least), r.Upper.Share.Cmp(share)
			meets := (over > 0 || over == 0 && !r.StrictLower) && (under > 0 || under == 0 && !r.StrictUpper)
			if allowed := quota.Min <= count && count <= quota.Max; allowed != meets {
				t.Fatalf("%d of %d: allowed is %v under %+v", count, quota.K, allowed, r.Terms)
			}
		}
	}
}

func TestBindingPrefixesImplyAllTheOthers(t *testing.T) {
	const k = 9
	terms := Terms{
		Measure: Share, Selection: Selection{Kind: Top, Top: k, EveryPrefix: true},
		Lower: &Bound{Share: big.NewRat(3, 10)}, Upper: &Bound{Share: big.NewRat(6, 10)},
	}
	oracle, err := compile(tableOf(t, k), Requirement{Terms: terms, Groups: []*rows.Group{{Rows: []int32{0}}}})
	if err != nil {
		t.Fatal(err)
	}
	for members := range 1 << k {
		counts, meetsAll := make([]int, k+1), true
		for i := 1; i <= k; i++ {
			counts[i] = counts[i-1] + members>>(i-1)&1
			meetsAll = meetsAll && counts[i] >= 3*i/10 && counts[i] <= (6*i+9)/10
		}
		breaks := func(q Range) bool { return counts[q.K] < q.Min || counts[q.K] > q.Max }
		if slices.ContainsFunc(Ranges(oracle.Rules), breaks) == meetsAll {
			t.Fatalf("the members %09b meet every prefix: %v, but the ranges say otherwise", members, meetsAll)
		}
	}
}

func TestALevelReadsBackAsItIsSet(t *testing.T) {
	half, third := big.NewRat(1, 2), big.NewRat(1, 3)
	for kind, terms := range map[LevelKind]Terms{
		CountLevel:  {Measure: Count, Upper: &Bound{Rows: half}, StrictUpper: true},
		ShareLevel:  {Measure: Share, Lower: &Bound{Share: half}},
		OffsetLevel: {Measure: Share, Lower: &Bound{Share: half, Population: one}},
		FactorLevel: {Measure: Share, Upper: &Bound{Population: half}},
		RatioLevel:  {Measure: ImpactRatio, Lower: &Bound{Share: half}},
	} {
		level, err := Requirement{Terms: terms}.Level()
		if err != nil || level.Kind != kind || level.Value != half || level.Upper != (terms.Upper != nil) {
			t.Fatalf("the level of %+v is %+v, %v", terms, level, err)
		}
		level.Value = third
		if again, err := (Requirement{Terms: terms.AtLevel(level)}).Level(); err != nil || again != level {
			t.Errorf("the level %+v reads back as %+v, %v", level, again, err)
		}
	}
	for _, terms := range []Terms{
		{},
		{Measure: Passes},
		{Measure: 99},
		{Measure: Share, Lower: &Bound{Share: third}, Upper: &Bound{Share: half}},
		{Measure: Share, Lower: &Bound{Share: third, Population: half}},
	} {
		if _, err := (Requirement{Terms: terms}).Level(); !errors.Is(err, ErrNoLevel) {
			t.Errorf("the level of %+v gives %v", terms, err)
		}
	}
}

func TestRequirementsThatMakeNoSenseAreRefused(t *testing.T) {
	a, b := &rows.Group{Rows: []int32{0, 1}}, &rows.Group{Rows: []int32{1, 2}}
	half, mark := &Bound{Share: big.NewRat(1, 2)}, Selection{Kind: PassMark}
	for want, terms := range map[string]Terms{
		"unknown measure":      {Measure: 99},
		"unknown kind":         {Selection: Selection{Kind: 99}},
		"take a top of 1 to 3": {Selection: Selection{Kind: Top, Top: 4}},
		"share of the list":    {Selection: Selection{Kind: TopShare}},
		"set Rows alone":       {Measure: Count, Lower: half},
		"leave Rows nil":       {Measure: Share, Lower: &Bound{Rows: one}},
		"for each of its":      {Selection: Selection{Kind: Top, Top: 2, EveryPrefix: true}, Minimums: []int{1}},
		"has no prefixes":      {Measure: Share, Selection: Selection{Kind: PassMark, EveryPrefix: true}},
		"row 1 is in two":      {Measure: ImpactRatio, Selection: mark, Lower: half},
		"only the Share":       {Measure: ImpactRatio, Lower: half, Upper: half},
		"strictly between":     {Measure: FairStar},
		"prefixes of a top": {
			Measure: FairStar, Selection: mark, Proportion: half.Share, Significance: half.Share,
		},
		"no judge": {Measure: Passes},
		"no limit": {Measure: Weights},
	} {
		_, err := compile(tableOf(t, 3), Requirement{Name: "r", Terms: terms, Groups: []*rows.Group{a, b}})
		if err == nil || !strings.HasPrefix(err.Error(), "r: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want %q", terms, err, want)
		}
	}
}
