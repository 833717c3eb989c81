package compare

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/sql"
)

// A list of three groups, and some rows outside them.
type counts [4]int64

// meets judges what a rule selects from a list, at a level in billionths.
func meets(level sql.Level, at int64, selected, sizes counts) bool {
	var total, rows int64
	for g := range sizes {
		total, rows = total+selected[g], rows+sizes[g]
	}
	holds := func(have, bound int64) bool {
		if level.Upper {
			have, bound = bound, have
		}
		return have > bound || have == bound && !level.Strict
	}
	for g, count := range selected[:3] {
		bound := map[sql.LevelKind]int64{sql.ShareLevel: at * rows, sql.OffsetLevel: at*rows + sizes[g]*billion, sql.FactorLevel: at * sizes[g]}[level.Kind]
		for leader, most := range selected[:3] {
			if level.Kind == sql.RatioLevel && most > 0 && !holds(count*sizes[leader]*billion, at*most*sizes[g]) {
				return false
			}
		}
		if level.Kind != sql.RatioLevel && !holds(count*rows*billion, bound*total) {
			return false
		}
	}
	return total > selected[3]
}

// Every level that some selection just meets is listed. A ratio, whose groups are taken
// together, has no others.
func TestLevelsMatchAllSelections(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, text := range []string{
		"impact_ratio(EACH g) >= 0.5", "impact_ratio(EACH g) > 0.5", "share(EACH g) >= 0.5", "share(EACH g) < 0.5",
		"share(EACH g) > population", "share(EACH g) <= population - 1%", "share(EACH g) >= 1 * population", "share(EACH g) < population * 2",
	} {
		for trial := range 20 {
			sizes, top := counts{1 + rng.Int64N(7), 1 + rng.Int64N(7), 2 + rng.Int64N(7), rng.Int64N(3)}, 1+rng.Int64N(4)
			scope := []string{fmt.Sprint(" IN TOP ", top), " WHERE score >= 1"}[trial%2]
			rules, err := sql.ParseOracle(text + scope)
			if err != nil {
				t.Fatal(err)
			}
			list := sql.List{Rows: int(sizes[0] + sizes[1] + sizes[2] + sizes[3]), Sizes: []int{int(sizes[0]), int(sizes[1]), int(sizes[2])}}
			sc, err := newScale(rules[0].Requirement(), []sql.List{list})
			if err != nil {
				t.Fatal(err)
			}
			reached := map[strictness]bool{}
			for i := range int64(8 * 8 * 9 * 3) {
				selected := counts{i % 8, i / 8 % 8, i / 64 % 9, i / 576}
				if slices.ContainsFunc([]int{0, 1, 2, 3}, func(g int) bool { return selected[g] > sizes[g] }) ||
					trial%2 == 0 && selected[0]+selected[1]+selected[2]+selected[3] != top {
					continue
				}
				met := sort.Search(int(sc.strictest-sc.loosest)+1, func(n int) bool { return !meets(sc.level, sc.sign*(int64(sc.loosest)+int64(n)), selected, sizes) })
				if met > 0 {
					reached[sc.loosest+strictness(met-1)] = true
				}
			}
			want := slices.Sorted(maps.Keys(reached))
			if want == nil {
				continue
			}
			all, _ := sc.spread(want[0], want[len(want)-1], 2000, t.Context().Err)
			if slices.ContainsFunc(want, func(l strictness) bool { return !slices.Contains(all, l) }) || sc.level.Kind == sql.RatioLevel && !slices.Equal(all, want) {
				t.Fatalf("%s%s on %v has the levels %v, want %v", text, scope, sizes, all, want)
			}
			some, _ := sc.spread(all[0], all[len(all)-1], 6, t.Context().Err)
			if len(slices.Compact(some)) != min(6, len(all)) || some[len(some)-1] != all[len(all)-1] ||
				slices.ContainsFunc(some, func(l strictness) bool { return !slices.Contains(all, l) }) {
				t.Fatalf("%s%s on %v: six of %v are %v", text, scope, sizes, all, some)
			}
		}
	}
}

func TestNthMatchesASort(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 200 {
		values := make([]float64, 1+rng.IntN(300))
		for i := range values {
			values[i] = float64(rng.IntN(40))
		}
		sorted, rank := slices.Sorted(slices.Values(values)), 1+rng.IntN(len(values))
		slices.Reverse(sorted)
		if value, above := nth(values, rank); value != sorted[rank-1] || above != slices.Index(sorted, value) {
			t.Fatalf("rank %d of %v is %v, under %d others", rank, sorted, value, above)
		}
	}
}

// Most offsets are past what any count meets, and so are one level.
func TestHalvingNeverWalksLevelByLevel(t *testing.T) {
	rules, err := sql.ParseOracle("share(g) <= population + 3% IN TOP 10%")
	if err != nil {
		t.Fatal(err)
	}
	sc, err := newScale(rules[0].Requirement(), []sql.List{{Rows: 1_000_000, Sizes: []int{50_000}}})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []strictness{sc.snap(-30_000_000), sc.snap(0), sc.snap(49_000_000)} {
		met, missed, probes := sc.loosest-1, sc.strictest+1, 0
		for level, more := sc.between(met, missed); more; level, more = sc.between(met, missed) {
			if probes++; level <= want {
				met = level
			} else {
				missed = level
			}
		}
		if met != want || probes > 25 {
			t.Errorf("%d probes find %d, want %d", probes, met, want)
		}
	}
}
