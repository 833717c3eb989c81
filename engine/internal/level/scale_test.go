package level

import (
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// counts has a number for each of three groups, and then for the rows outside them.
type counts [4]int64

func (c counts) sum() int64 { return c[0] + c[1] + c[2] + c[3] }

// meets judges what a rule selects from a list, at a level in billionths.
func meets(level rule.Level, at int64, selected, sizes counts) bool {
	total, rows := selected.sum(), sizes.sum()
	holds := func(have, bound int64) bool {
		if level.Upper {
			have, bound = bound, have
		}
		return have > bound || have == bound && !level.Strict
	}
	for g, count := range selected[:3] {
		if level.Kind == rule.RatioLevel {
			for leader, most := range selected[:3] {
				if most > 0 && !holds(count*sizes[leader]*billion, at*most*sizes[g]) {
					return false
				}
			}
			continue
		}
		bounds := map[rule.LevelKind]int64{
			rule.ShareLevel: at * rows, rule.OffsetLevel: at*rows + sizes[g]*billion, rule.FactorLevel: at * sizes[g],
		}
		if !holds(count*rows*billion, bounds[level.Kind]*total) {
			return false
		}
	}
	return total > selected[3]
}

func scaleOf(t *testing.T, terms rule.Terms, list rule.List) *Scale {
	t.Helper()
	sc, err := NewScale(&rule.Written{Requirement: rule.Requirement{Terms: terms}, Census: []rule.List{list}})
	if err != nil {
		t.Fatal(err)
	}
	return sc
}

// levelsJustMet returns, for every selection that a list allows, the strictest level that it meets.
func levelsJustMet(sc *Scale, sizes counts) []Strictness {
	reached := map[Strictness]bool{}
	selection := sc.rule.Selection
	for i := range int64(8 * 8 * 9 * 3) {
		selected := counts{i % 8, i / 8 % 8, i / 64 % 9, i / 576}
		tooMany := slices.ContainsFunc([]int{0, 1, 2, 3}, func(g int) bool { return selected[g] > sizes[g] })
		if tooMany || !selection.AtMark() && selected.sum() != int64(selection.Top) {
			continue
		}
		met := sort.Search(int(sc.Strictest-sc.Loosest)+1, func(n int) bool {
			return !meets(sc.Level, sc.sign*(int64(sc.Loosest)+int64(n)), selected, sizes)
		})
		if met > 0 {
			reached[sc.Loosest+Strictness(met-1)] = true
		}
	}
	return slices.Sorted(maps.Keys(reached))
}

func containsAll(all, some []Strictness) bool {
	return !slices.ContainsFunc(some, func(t Strictness) bool { return !slices.Contains(all, t) })
}

// Every level that some selection just meets is listed. A ratio, whose groups are taken
// together, has no others.
func TestLevelsMatchAllSelections(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	half := &rule.Bound{Share: big.NewRat(1, 2)}
	offset := &rule.Bound{Share: big.NewRat(-1, 100), Population: big.NewRat(1, 1)}
	factor := &rule.Bound{Population: big.NewRat(2, 1)}
	for i, terms := range []rule.Terms{
		{Measure: rule.ImpactRatio, Lower: half},
		{Measure: rule.ImpactRatio, Lower: half, StrictLower: true},
		{Measure: rule.Share, Lower: half},
		{Measure: rule.Share, Upper: half, StrictUpper: true},
		{Measure: rule.Share, Lower: offset, StrictLower: true},
		{Measure: rule.Share, Upper: offset},
		{Measure: rule.Share, Lower: factor},
		{Measure: rule.Share, Upper: factor, StrictUpper: true},
	} {
		for trial := range 20 {
			sizes := counts{1 + rng.Int64N(7), 1 + rng.Int64N(7), 2 + rng.Int64N(7), rng.Int64N(3)}
			terms.Selection = rule.Selection{Kind: rule.Top, Top: 1 + rng.IntN(4)}
			if trial%2 == 1 {
				terms.Selection = rule.Selection{Kind: rule.PassMark, Mark: 1}
			}
			list := rule.List{Rows: int(sizes.sum()), Sizes: []int{int(sizes[0]), int(sizes[1]), int(sizes[2])}}
			sc := scaleOf(t, terms, list)
			want := levelsJustMet(sc, sizes)
			if want == nil {
				continue
			}
			all := sc.spread(t.Context(), want[0], want[len(want)-1], 2000)
			if !containsAll(all, want) || terms.Measure == rule.ImpactRatio && !slices.Equal(all, want) {
				t.Fatalf("rule %d on %v has the levels %v, want %v", i, sizes, all, want)
			}
			last := all[len(all)-1]
			some := slices.Compact(sc.spread(t.Context(), all[0], last, 6))
			if len(some) != min(6, len(all)) || some[len(some)-1] != last || !containsAll(all, some) {
				t.Fatalf("rule %d on %v: six of %v are %v", i, sizes, all, some)
			}
		}
	}
}

// Most offsets are past what any count meets, and so are one level.
func TestHalvingNeverWalksLevelByLevel(t *testing.T) {
	sc := scaleOf(t, rule.Terms{
		Measure:   rule.Share,
		Selection: rule.Selection{Kind: rule.TopShare, Share: big.NewRat(1, 10)},
		Upper:     &rule.Bound{Share: big.NewRat(3, 100), Population: big.NewRat(1, 1)},
	}, rule.List{Rows: 1_000_000, Sizes: []int{50_000}})
	for _, want := range []Strictness{sc.snap(-30_000_000), sc.snap(0), sc.snap(49_000_000)} {
		oracle := &metUpTo{last: want}
		got := NewSearch(t.Context(), sc, oracle, Query{}).strictestMet(sc.Loosest-1, sc.Strictest+1)
		if got != want || oracle.questions > 25 {
			t.Errorf("%d questions find %d, want %d", oracle.questions, got, want)
		}
	}
}

// metUpTo is an oracle under which all weights meet the same levels.
type metUpTo struct {
	Oracle
	last      Strictness
	questions int
}

func (o *metUpTo) Meets(t Strictness, _ ...[]float64) bool {
	o.questions++
	return t <= o.last
}
