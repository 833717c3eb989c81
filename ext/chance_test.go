package ext_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// store writes a cohort as the table t, and indexes it.
func (p population) store(t testing.TB, db linked, cohort []candidate) {
	var names, values []string
	for j := range p.columns {
		names = append(names, fmt.Sprint("x", j))
	}
	for _, c := range cohort {
		values = append(values, fmt.Sprintf("(%d, %d, %s)", c.group, c.list, strings.Trim(weightsSQL(c.values), "'[]")))
	}
	must(t, db, "CREATE TABLE t(g, year, %s)", strings.Join(names, ", "))
	must(t, db, "INSERT INTO t VALUES %s", strings.Join(values, ", "))
	must(t, db, "SELECT fair_index('t', '%s', %s, 'normalize=raw')",
		strings.Join(names, ", "), quote(strings.ReplaceAll(p.oracle, "(g", "(g = 0")))
}

func chanceIn(t testing.TB, db connection, weights []float64, rows int) float64 {
	return succeed(strconv.ParseFloat(must(t, db, "SELECT fair_chance('t_fair', %s, %d)",
		weightsSQL(weights), rows), 64))(t)
}

func top(list []candidate, k int) []candidate { return list[:min(k, len(list))] }

func inEachYear(holds func(list []candidate) bool) func([]candidate) bool {
	return func(all []candidate) bool {
		for year := range 3 {
			list := slices.DeleteFunc(slices.Clone(all), func(c candidate) bool { return c.list != year })
			if len(list) > 0 && !holds(list) {
				return false
			}
		}
		return true
	}
}

func inEveryPrefix(list []candidate, holds func(i, count int) bool) bool {
	for i := 1; i <= len(list); i++ {
		if !holds(i, members(list[:i], 0)) {
			return false
		}
	}
	return true
}

// chanceRules returns rules with a top of k, each with a plain judge of the whole ranking.
func chanceRules(t *testing.T, k int) map[string]func(all []candidate) bool {
	atLeastAThird := func(l []candidate) bool { return 3*members(top(l, k), 0) >= len(top(l, k)) }
	tables := map[int][]int{}
	return map[string]func([]candidate) bool{
		fmt.Sprintf("count(g) > %d IN TOP %d", k/3, k): func(l []candidate) bool {
			return members(top(l, k), 0) > k/3
		},
		fmt.Sprintf("count(g) <= %d IN TOP 50%%", k/2): func(l []candidate) bool {
			return members(topPercent(l, 50), 0) <= k/2
		},
		fmt.Sprint("share(g) < 0.33333333333333333333 IN TOP ", k): func(l []candidate) bool {
			return !atLeastAThird(l)
		},
		fmt.Sprintf("share(g) >= 0.3333333 IN TOP %d AND share(g) >= 0.3333333 IN TOP %[1]d PER year",
			k): func(l []candidate) bool {
			return atLeastAThird(l) && inEachYear(atLeastAThird)(l)
		},
		"share(EACH g) >= 0.75 * population IN TOP 50% PER year": inEachYear(func(l []candidate) bool {
			selected := topPercent(l, 50)
			return !slices.ContainsFunc([]int{0, 1, 2}, func(g int) bool {
				return 4*members(selected, g)*len(l) < 3*members(l, g)*len(selected)
			})
		}),
		"count(EACH g) >= 1 IN TOP 50%": func(l []candidate) bool {
			return !slices.ContainsFunc([]int{0, 1, 2}, func(g int) bool {
				return members(l, g) > 0 && members(topPercent(l, 50), g) == 0
			})
		},
		"impact_ratio(EACH g) > 0.5 IN TOP 60%": func(l []candidate) bool {
			return impactRatio(l, topPercent(l, 60), 3) > 0.5+1e-12
		},
		"impact_ratio(EACH g) >= 0.5 WHERE score >= 0 PER year": inEachYear(func(l []candidate) bool {
			return impactRatio(l, reaching(l, 0), 3) >= 0.5-1e-12
		}),
		"share(g) <= population WHERE score >= 0.5": func(l []candidate) bool {
			return shareOf(reaching(l, 0.5), 0) <= shareOf(l, 0)
		},
		fmt.Sprintf("count(g) >= %d WHERE score >= 0.5", k/3): func(l []candidate) bool {
			return members(reaching(l, 0.5), 0) >= k/3
		},
		fmt.Sprint("share(g) BETWEEN 20% AND 70% IN EVERY PREFIX OF TOP ", k): func(l []candidate) bool {
			return inEveryPrefix(top(l, k), func(i, count int) bool { return count >= i/5 && count <= (7*i+9)/10 })
		},
		"fair_star(g, 0.5, 0.3) IN TOP 40% PER year": inEachYear(func(l []candidate) bool {
			selected := topPercent(l, 40)
			if tables[len(selected)] == nil {
				tables[len(selected)] = succeed(engine.FairStar(t.Context(), len(selected), 0.5, 0.3))(t)
			}
			return inEveryPrefix(selected, func(i, count int) bool { return count >= tables[len(selected)][i-1] })
		}),
	}
}

func TestChanceAgreesWithTryingEveryDraw(t *testing.T) {
	weights := []float64{0.5, 0.5}
	cohort := []candidate{
		{group: 0, list: 0, values: []float64{1, 1}}, {group: 1, list: 0, values: []float64{1, 1}},
		{group: 2, list: 1, values: []float64{2, 0}},
		{group: 0, list: 1, values: []float64{0.5, 0.5}}, {group: 1, list: 0, values: []float64{-1, 0}},
	}
	for oracle, holds := range chanceRules(t, 3) {
		db, p := link(t, ":memory:"), population{columns: 2, oracle: oracle, holds: holds}
		p.store(t, db, cohort)
		for _, rows := range []int{1, 2, 5} {
			tables := int(math.Pow(float64(len(cohort)), float64(rows)))
			passed := 0
			drawn := make([]candidate, rows)
			for table := range tables {
				for i, rest := 0, table; i < rows; i, rest = i+1, rest/len(cohort) {
					drawn[i] = cohort[rest%len(cohort)]
				}
				if p.passes(drawn, weights) {
					passed++
				}
			}
			if got, want := chanceIn(t, db, weights, rows), float64(passed)/float64(tables); math.Abs(got-want) > 0.02 {
				t.Errorf("%s on %d rows: a chance of %g, but %.3f of all draws pass", oracle, rows, got, want)
			}
		}
	}
}

func TestChanceAgreesWithSortingRedrawnTables(t *testing.T) {
	const draws = 700
	for _, c := range []struct {
		shape       string
		today, rows int
	}{{"normal", 400, 300}, {"tied", 400, 400}, {"tied", 20, 900}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			t.Parallel()
			p := population{rows: c.today, columns: 2, shape: c.shape, shares: []float64{0.4, 0.3, 0.3}, lists: 3}
			weights := []float64{0.625, 0.375}
			telling := 0
			if c.shape == "tied" {
				weights = []float64{1, 0}
			}
			cohort := p.draw(rand.New(rand.NewPCG(1, 2)))
			for p.oracle, p.holds = range chanceRules(t, min(c.today, c.rows/8)) {
				db := link(t, ":memory:")
				rng := rand.New(rand.NewPCG(3, 4))
				passed := 0
				drawn := make([]candidate, c.rows)
				p.store(t, db, cohort)
				p.lists = 0 // each rule makes its own
				for range draws {
					for i := range drawn {
						drawn[i] = cohort[rng.IntN(len(cohort))]
					}
					if p.passes(drawn, weights) {
						passed++
					}
				}
				got, want := chanceIn(t, db, weights, c.rows), float64(passed)/draws
				if math.Abs(got-want) > 0.01+3.5*math.Sqrt(got*(1-got)/draws) {
					t.Errorf("%s: a chance of %g, but %.3f of redrawn tables pass", p.oracle, got, want)
				}
				if want > 0.03 && want < 0.97 {
					telling++
				}
			}
			if telling < 2 {
				t.Errorf("only %d rules have a chance that could show a fault", telling)
			}
		})
	}
}

func TestForecastsRepeatOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, p := range populations() {
		if !strings.HasPrefix(p.name, "lists-normal-4000") && !strings.HasPrefix(p.name, "markRatio") {
			continue
		}
		var results []string
		for _, cores := range []int{1, 3} {
			runtime.GOMAXPROCS(cores)
			db := link(t, ":memory:")
			p.store(t, db, p.draw(rand.New(rand.NewPCG(1, 2))))
			results = append(results,
				must(t, db, "SELECT weights, reason, fair_chance(weights) FROM t_fair(8, 1, 1) WHERE confidence = 0.8"))
		}
		if results[0] != results[1] {
			t.Errorf("%s gives %q", p.name, results)
		}
	}
}

// expiring is a context that ends once it has been asked so many times.
type expiring struct {
	context.Context
	left int
}

func (c *expiring) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestForecastsCanBeInterruptedAtAnyPoint(t *testing.T) {
	p := populations()[1]
	cohort, weights := p.draw(rand.New(rand.NewPCG(1, 2))), []float64{0.4, 0.3, 0.3}
	for name, call := range map[string]func(context.Context, *engine.Forecast) (string, error){
		"chance": func(ctx context.Context, f *engine.Forecast) (string, error) {
			chance, err := f.Chance(ctx, weights, p.rows)
			return fmt.Sprint(chance), err
		},
		"confidence": func(ctx context.Context, f *engine.Forecast) (string, error) {
			stricter, err := f.Tighten(ctx, weights, 0.9)
			if err != nil {
				return "", err
			}
			return fmt.Sprint(stricter.Changes), nil
		},
	} {
		want := succeed(call(t.Context(), p.forecast(t, cohort)))(t)
		f := p.forecast(t, cohort)
		stops := 0
		for polls := 0; ; polls, stops = 2*polls+1, stops+1 {
			if got, err := call(&expiring{t.Context(), polls}, f); err == nil && (got != want || stops < 2) {
				t.Fatalf("%s is %s after %d interruptions, and otherwise %s", name, got, stops, want)
			} else if err == nil {
				break
			}
		}
	}
}
