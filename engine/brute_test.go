package engine

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// problem is a small table and an oracle, with brute-force answers that share no
// code with the engine.
type problem struct {
	rows    [][]float64 // scaled to 0..1
	columns []Column    // as they were given, where rows would round too much
	table   *Table
	oracle  Oracle
	list    *Group // if set, only these rows are ranked
}

type ruleKind int

const (
	quotaRule ruleKind = iota
	prefixRule
	ratioRule
	blackBoxRule
	ruleKinds
)

// randomProblem draws n heavily tied rows, and up to two rules.
func randomProblem(t testing.TB, rng *rand.Rand, n, d int, kinds ...ruleKind) problem {
	columns := make([]Column, d)
	pr := problem{rows: make([][]float64, n)}
	for j := range columns {
		levels, values := []int{2, 3, 4, 6, 40}[rng.IntN(5)], make([]float64, n)
		for i := range values {
			values[i] = float64(rng.IntN(levels)) / 10
		}
		columns[j] = Column{Name: fmt.Sprint("c", j), Values: values, Ascending: rng.IntN(4) == 0}
		lo, hi := slices.Min(values), slices.Max(values)
		for i, v := range values {
			x := 0.0
			if hi > lo && columns[j].Ascending {
				x = (hi - v) / (hi - lo)
			} else if hi > lo {
				x = (v - lo) / (hi - lo)
			}
			pr.rows[i] = append(pr.rows[i], x)
		}
	}
	var err error
	if pr.table, err = NewTable(columns, MinMax); err != nil {
		t.Fatal(err)
	}
	boxes := false
	for i := range 1 + rng.IntN(2) {
		kind := kinds[rng.IntN(len(kinds))]
		pr.oracle.Rules = append(pr.oracle.Rules, randomRule(rng, fmt.Sprint("rule ", i), n, kind))
		boxes = boxes || kind == blackBoxRule
	}
	pr.oracle.AnyTies = !boxes && rng.IntN(5) == 0
	return pr
}

func randomGroups(rng *rand.Rand, n, groups int) []*Group {
	all := make([]*Group, groups)
	for g := range all {
		all[g] = &Group{Name: fmt.Sprint("group ", g)}
	}
	for place, row := range rng.Perm(n) {
		g := all[place%groups]
		g.Rows = append(g.Rows, int32(row))
		slices.Sort(g.Rows)
	}
	return all
}

func randomRule(rng *rand.Rand, name string, n int, kind ruleKind) Rule {
	k, group := 1+rng.IntN(max(4, n/2)), randomGroups(rng, n, 2)[0]
	switch kind {
	case quotaRule, ruleKinds:
	case prefixRule:
		r := PrefixQuota{Name: name, Group: group}
		for i := 1; i <= k; i++ {
			r.Min, r.Max = append(r.Min, i*2/5), append(r.Max, (i*3+4)/5)
		}
		return r
	case ratioRule:
		return ImpactRatio{
			name, randomGroups(rng, n, 2+rng.IntN(2)), max(k, 3),
			big.NewRat(int64(3+rng.IntN(5)), 10), rng.IntN(2) == 0,
		}
	case blackBoxRule:
		salt := rng.Int32N(5)
		return BlackBox{name, min(k, 3), JudgeFunc(func(rows []int32) (bool, error) {
			total := salt
			for i, row := range rows {
				total += int32(i+1) * row
			}
			return total%3 == 0, nil
		})}
	}
	least := k/2 + rng.IntN(2)
	return []Rule{
		Quota{name, group, k, least, k}, Quota{name, group, k, 0, k - least}, Quota{name, group, k, least, least},
	}[rng.IntN(3)]
}

func countMembers(g *Group, rows []int32) (n int) {
	for _, row := range rows {
		if slices.Contains(g.Rows, row) {
			n++
		}
	}
	return n
}

// holds applies the rules to one ranking, as their documentation reads.
func (pr problem) holds(ranking []int32) bool {
	ok := true
	for _, rule := range pr.oracle.Rules {
		switch r := rule.(type) {
		case Quota:
			n := countMembers(r.Group, ranking[:r.K])
			ok = ok && r.Min <= n && n <= r.Max
		case PrefixQuota:
			for i := range r.Min {
				n := countMembers(r.Group, ranking[:i+1])
				ok = ok && r.Min[i] <= n && n <= r.Max[i]
			}
		case ImpactRatio:
			var rates []*big.Rat
			for _, g := range r.Groups {
				rates = append(rates, big.NewRat(int64(countMembers(g, ranking[:r.K])), int64(len(g.Rows))))
			}
			order := new(big.Rat).Quo(slices.MinFunc(rates, (*big.Rat).Cmp),
				slices.MaxFunc(rates, (*big.Rat).Cmp)).Cmp(r.Ratio)
			ok = ok && (order > 0 || order == 0 && !r.Strict)
		case BlackBox:
			passes, _ := r.Judge.Passes(ranking[:r.K])
			ok = ok && passes
		}
	}
	return ok
}

func (pr problem) depth() (k int) {
	for _, rule := range pr.oracle.Rules {
		requirement, _ := rule.AsRequirement()
		k = max(k, requirement.Selection.Top)
	}
	return k
}

func (pr problem) largest(column int) (largest float64) {
	for _, row := range pr.rows {
		largest = max(largest, math.Abs(row[column]))
	}
	return largest
}

// everyRanking calls visit with each order of the first k rows that w allows,
// until it returns false.
func (pr problem) everyRanking(w []float64, k int, visit func([]int32) bool) {
	greatest := 0.0
	for j := range w {
		greatest += w[j] * pr.largest(j)
	}
	precedes := func(a, b int32) bool {
		exact := !pr.oracle.AnyTies
		for j := range w {
			exact = exact && (w[j] == 0 || pr.rows[a][j] == pr.rows[b][j])
		}
		return exact && a < b || floats.Dot(pr.rows[a], w)-floats.Dot(pr.rows[b], w) > 1e-12*greatest
	}
	var extend func(ranking, rest []int32) bool
	extend = func(ranking, rest []int32) bool {
		if len(ranking) == k {
			return visit(ranking)
		}
		for i, row := range rest {
			if !slices.ContainsFunc(rest, func(other int32) bool { return precedes(other, row) }) &&
				!extend(append(ranking, row), slices.Delete(slices.Clone(rest), i, i+1)) {
				return false
			}
		}
		return true
	}
	if pr.list != nil {
		extend(nil, pr.list.Rows)
	} else {
		extend(nil, work.Iota(len(pr.rows)))
	}
}

// satisfactory tries every order of near-ties, or the first few in a table that is
// too large for that.
func (pr problem) satisfactory(w []float64) bool {
	ok, tried := true, 0
	pr.everyRanking(w, pr.depth(), func(ranking []int32) bool {
		ok, tried = pr.holds(ranking), tried+1
		return ok && (len(pr.rows) < 20 || tried < 50)
	})
	return ok
}

// cone is the weights with a product of at least 0 with each of its normals.
type cone [][]float64

// projections returns the projections of v onto each intersection of up to d-1 of
// the cone's planes, as unit vectors, where they lie in the cone.
func (c cone) projections(v []float64) (inside [][]float64) {
	// reject returns the direction of u at right angles to the basis, or nil.
	reject := func(u []float64, basis [][]float64) []float64 {
		u = slices.Clone(u)
		for _, b := range basis {
			floats.AddScaled(u, -floats.Dot(u, b), b)
		}
		length := floats.Norm(u, 2)
		if length <= 1e-9 {
			return nil
		}
		floats.Scale(1/length, u)
		return u
	}
	var extend func(basis [][]float64, rest cone)
	extend = func(basis [][]float64, rest cone) {
		if u := reject(v, basis); u != nil && c.holds(u) {
			inside = append(inside, u)
		}
		for i := 0; i < len(rest) && len(basis) < len(v)-1; i++ {
			if u := reject(rest[i], basis); u != nil {
				extend(append(basis, u), rest[i+1:])
			}
		}
	}
	extend(make([][]float64, 0, len(v)), c)
	return inside
}

// holds reports whether w is in the cone, up to rounding.
func (c cone) holds(w []float64) bool {
	return !slices.ContainsFunc(c, func(normal []float64) bool { return floats.Dot(normal, w) < -1e-11 })
}

// interior returns a point strictly inside the cone, or nil. The projections of a
// positive vector include every edge of the cone.
func (c cone) interior(d int) []float64 {
	w := make([]float64, d)
	for _, u := range c.projections(slices.Repeat([]float64{1}, d)) {
		floats.Add(w, u)
	}
	if slices.ContainsFunc(c, func(n []float64) bool { return floats.Dot(n, w) < 1e-8 }) {
		return nil
	}
	return w
}

// regions returns every cone of weights over which the first k rows keep their order.
func (pr problem) regions(k int) (all []cone) {
	d := len(pr.rows[0])
	var extend func(fixed cone, last []float64, placed int, rest [][]float64)
	extend = func(fixed cone, last []float64, placed int, rest [][]float64) {
		for i, row := range rest {
			if slices.IndexFunc(rest, func(r []float64) bool { return slices.Equal(r, row) }) < i {
				continue
			}
			others := slices.DeleteFunc(slices.Clone(rest), func(r []float64) bool { return slices.Equal(r, row) })
			chain := slices.Clone(fixed)
			if last != nil {
				chain = append(chain, floats.SubTo(make([]float64, d), last, row))
			}
			c := slices.Clone(chain)
			for _, other := range others {
				c = append(c, floats.SubTo(make([]float64, d), row, other))
			}
			if now := placed + len(rest) - len(others); c.interior(d) == nil {
				continue
			} else if now >= k {
				all = append(all, c)
			} else {
				extend(chain, row, now, others)
			}
		}
	}
	axes := make(cone, d)
	for j := range axes {
		axes[j] = make([]float64, d)
		axes[j][j] = 1
	}
	extend(axes, nil, 0, pr.rows)
	return all
}

func (pr problem) satisfactoryRegions() []cone {
	return slices.DeleteFunc(pr.regions(pr.depth()), func(c cone) bool {
		return !pr.satisfactory(c.interior(len(pr.rows[0])))
	})
}

func angleBetween(a, b []float64) float64 {
	a = floats.ScaleTo(slices.Clone(a), 1/floats.Norm(a, 2), a)
	b = floats.ScaleTo(slices.Clone(b), 1/floats.Norm(b, 2), b)
	return 2 * math.Asin(floats.Distance(a, b, 2)/2)
}

// nearestAngle returns the least angle from q to any of the regions.
func nearestAngle(regions []cone, q []float64) float64 {
	best := math.Pi / 2
	for _, c := range regions {
		for _, u := range c.projections(q) {
			best = min(best, angleBetween(q, u))
		}
	}
	return best
}

// randomWeights returns small whole numbers half of the time, where ties abound.
func randomWeights(rng *rand.Rand, d int) []float64 {
	w, whole := make([]float64, d), rng.IntN(2) == 0
	for slices.Max(w) == 0 {
		for j := range w {
			w[j] = 3 * rng.Float64()
			if whole {
				w[j] = math.Floor(w[j])
			}
		}
	}
	return w
}

// build returns the problem's index, as a new connection would load it.
func (pr problem) build(t testing.TB, options Options) *Index {
	t.Helper()
	built, err := Build(t.Context(), pr.table, pr.oracle, options)
	if err != nil {
		t.Fatal(err)
	}
	cells, functions := built.Encode()
	ix, err := Decode(t.Context(), pr.table, pr.oracle, cells, functions)
	if err != nil {
		t.Fatal(err)
	}
	return ix
}

func ask(t testing.TB, ix *Index, query Query) Answer {
	t.Helper()
	answer, err := ix.Closest(t.Context(), query)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

// eachSeed runs a property once per seed. FAIR_SEEDS multiplies their number.
func eachSeed(t *testing.T, seeds int, property func(t *testing.T, rng *rand.Rand)) {
	t.Parallel()
	if times, err := strconv.Atoi(os.Getenv("FAIR_SEEDS")); err == nil {
		seeds *= times
	}
	for seed := range seeds {
		if !t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			property(t, rand.New(rand.NewPCG(uint64(seed), 7)))
		}) {
			return
		}
	}
}
