package engine

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// whole is three whole numbers: some weights, or the normal of a plane. With two columns the third is 0.
type whole [3]int64

func (a whole) dot(b whole) int64 { return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] }

func (a whole) sum() int64 { return a[0] + a[1] + a[2] }

func (a whole) plus(times int64, b whole) whole {
	return whole{a[0] + times*b[0], a[1] + times*b[1], a[2] + times*b[2]}
}

func (a whole) cross(b whole) whole {
	return whole{a[1]*b[2] - a[2]*b[1], a[2]*b[0] - a[0]*b[2], a[0]*b[1] - a[1]*b[0]}
}

// reduced returns the shortest multiple whose sum is not negative.
func (a whole) reduced() whole {
	divisor := new(big.Int)
	for _, x := range a {
		divisor.GCD(nil, nil, divisor, big.NewInt(x))
	}
	by := max(divisor.Int64(), 1)
	if a.sum() < 0 {
		by = -by
	}
	return whole{a[0] / by, a[1] / by, a[2] / by}
}

func (a whole) floats() []float64 { return []float64{float64(a[0]), float64(a[1]), float64(a[2])} }

// exam is a small tied table under pass marks, with verdicts in whole numbers, as on paper.
type exam struct {
	problem
	width  int
	gains  []whole // by row: its scaled values, times examUnit
	planes []whole // on which any verdict can change
	rules  []func(w whole) bool
	// markPlanes are those of planes on which a row equals a mark.
	markPlanes []whole
	hasLimits  bool
}

// examUnit is a multiple of every column's range, and of every mark's denominator.
const examUnit = 12

var ones = whole{1, 1, 1}

// randomExam draws a table, one or two rules about marks, and now and then limits and a top.
func randomExam(t *testing.T, rng *rand.Rand, width int) *exam {
	n := 4 + rng.IntN(6)
	e := &exam{width: width, gains: make([]whole, n), planes: []whole{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}
	marks := e.drawTable(t, rng)
	groups := randomGroups(rng, n, 2+rng.IntN(2))
	for range 1 + rng.IntN(2) {
		lists := []*Group{nil}
		if rng.IntN(4) == 0 {
			lists = randomGroups(rng, n, 2)
		}
		for _, list := range lists {
			e.addMarkRule(rng, list, groups, marks[rng.IntN(len(marks))])
		}
	}
	if rng.IntN(5) == 0 {
		e.addTop(groups[1], 1+rng.IntN(3))
	}
	for rng.IntN(4) == 0 {
		e.oracle.Rules = append(e.oracle.Rules, e.drawLimit(rng))
	}
	return e
}

// drawTable fills in the table, and returns some marks that suit it, times examUnit.
func (e *exam) drawTable(t *testing.T, rng *rand.Rand) (marks []int64) {
	normalization := []Normalization{Raw, MinMax}[rng.IntN(2)]
	columns := make([]Column, e.width)
	for j := range columns {
		c := &columns[j]
		c.Ascending = rng.IntN(4) == 0
		levels := 3 + rng.IntN(3)
		offset := []float64{0, 0, 70, 1e7}[rng.IntN(4)]
		for range e.gains {
			c.Values = append(c.Values, float64(rng.IntN(levels)))
		}
		worst, span := slices.Min(c.Values), slices.Max(c.Values)-slices.Min(c.Values)
		for i, v := range c.Values {
			if normalization == Raw {
				e.gains[i][j] = int64(examUnit * v)
			} else {
				e.gains[i][j] = int64(examUnit * (v - worst) / max(span, 1))
				c.Values[i] += offset
			}
			if c.Ascending {
				c.Values[i] = -c.Values[i]
			}
		}
	}
	table, err := NewTable(columns, normalization)
	if err != nil {
		t.Fatal(err)
	}
	e.table, e.columns = table, columns
	if normalization == Raw {
		return []int64{12, 12, 18, 24, 24, 36}
	}
	return []int64{0, 3, 4, 6, 6, 8, 12}
}

// flat drops the third number of a normal if there are two columns.
func (e *exam) flat(normal whole) whole {
	clear(normal[e.width:])
	return normal
}

// addMarkRule adds a rule that some round weights just meet, so that borders often matter.
func (e *exam) addMarkRule(rng *rand.Rand, list *Group, groups []*Group, mark int64) {
	var listed []int32
	for row, gains := range e.gains {
		if list == nil || slices.Contains(list.Rows, int32(row)) {
			listed = append(listed, int32(row))
			e.markPlanes = append(e.markPlanes, e.flat(gains.plus(-mark, ones)))
		}
	}
	e.planes = append(e.planes, e.markPlanes...)
	selected := func(w whole) []int32 {
		fallsShort := func(row int32) bool { return e.gains[row].dot(w) < mark*w.sum() }
		return slices.DeleteFunc(slices.Clone(listed), fallsShort)
	}
	share := func(w whole) *big.Rat {
		rows := selected(w)
		return big.NewRat(int64(countMembers(groups[0], rows)), int64(max(len(rows), 1)))
	}
	ratio := func(w whole) *big.Rat {
		var rates []*big.Rat
		for _, g := range groups {
			if size := countMembers(g, listed); size > 0 {
				rates = append(rates, big.NewRat(int64(countMembers(g, selected(w))), int64(size)))
			}
		}
		if highest := slices.MaxFunc(rates, (*big.Rat).Cmp); highest.Sign() > 0 {
			return new(big.Rat).Quo(slices.MinFunc(rates, (*big.Rat).Cmp), highest)
		}
		return new(big.Rat)
	}

	var rule Rule
	var holds func(w whole) bool
	name := fmt.Sprint("rule ", len(e.rules))
	level := float64(mark) / examUnit
	target := e.drawWeights(rng)
	switch rng.IntN(3) {
	case 0:
		least := countMembers(groups[0], selected(target)) + rng.IntN(8)/7
		most := least + 9*rng.IntN(2)
		rule = MarkQuota{Name: name, Group: groups[0], Mark: level, Min: least, Max: most}
		holds = func(w whole) bool {
			count := countMembers(groups[0], selected(w))
			return least <= count && count <= most
		}
	case 1:
		least, most := share(target), []*big.Rat{share(target), big.NewRat(1, 1)}[rng.IntN(2)]
		rule = MarkShare{Name: name, Group: groups[0], Mark: level, Min: least, Max: most}
		holds = func(w whole) bool {
			return len(selected(w)) > 0 && share(w).Cmp(least) >= 0 && share(w).Cmp(most) <= 0
		}
	default:
		least := ratio(target)
		rule = MarkRatio{Name: name, Groups: groups, Mark: level, Ratio: least}
		holds = func(w whole) bool { return len(selected(w)) > 0 && ratio(w).Cmp(least) >= 0 }
	}
	if list != nil {
		rule = Per{List: list, Rule: rule}
	}
	e.oracle.Rules = append(e.oracle.Rules, rule)
	e.rules = append(e.rules, holds)
}

// addTop asks for one of a group in the first k, however any ties fall.
func (e *exam) addTop(g *Group, k int) {
	e.oracle.AnyTies = true
	e.oracle.Rules = append(e.oracle.Rules, Quota{Name: "top", Group: g, K: k, Min: 1, Max: k})
	for i, gains := range e.gains {
		for _, other := range e.gains[:i] {
			e.planes = append(e.planes, gains.plus(-1, other))
		}
	}
	e.rules = append(e.rules, func(w whole) bool {
		best, rivals := int64(math.MinInt64), 0
		for _, row := range g.Rows {
			best = max(best, e.gains[row].dot(w))
		}
		for row, gains := range e.gains {
			if !slices.Contains(g.Rows, int32(row)) && gains.dot(w) >= best {
				rivals++
			}
		}
		return rivals < k
	})
}

// drawLimit adds a limit on one weight to the verdicts, and returns it.
func (e *exam) drawLimit(rng *rand.Rand) Limit {
	column, level := rng.IntN(e.width), []int64{0, 3, 4, 6, 6, 8}[rng.IntN(6)]
	limit := Limit{Name: fmt.Sprint("limit ", len(e.rules)), Coefficients: make([]float64, e.width), Max: 1}
	limit.Coefficients[column] = 1
	var normal whole
	normal[column] = examUnit
	normal = e.flat(normal.plus(-level, ones))
	side := rng.IntN(5)
	if side <= 2 {
		limit.Min = float64(level) / examUnit
		e.rules = append(e.rules, func(w whole) bool { return normal.dot(w) >= 0 })
	}
	if side >= 2 {
		limit.Max = float64(level) / examUnit
		e.rules = append(e.rules, func(w whole) bool { return normal.dot(w) <= 0 })
	}
	e.planes = append(e.planes, normal)
	e.hasLimits = true
	return limit
}

func (e *exam) drawWeights(rng *rand.Rand) (w whole) {
	for w.sum() == 0 {
		w = e.flat(whole{rng.Int64N(4), rng.Int64N(4), rng.Int64N(4)})
	}
	return w
}

func (e *exam) passes(w whole) bool {
	broken := func(holds func(whole) bool) bool { return !holds(w) }
	return min(w[0], w[1], w[2]) >= 0 && !slices.ContainsFunc(e.rules, broken)
}

// arc is the weights between two others, or one set of weights.
type arc struct {
	from, to whole
	// ofRegion says that it is, or borders, a region that passes.
	ofRegion bool
}

// passing returns every vertex, and arcs that cover the rim of all satisfactory weights.
func (e *exam) passing() (vertices []whole, arcs []arc) {
	planes := e.planes
	if e.width == 2 {
		planes = []whole{{0, 0, 1}}
	}
	for _, plane := range planes {
		var on []whole
		for _, other := range e.planes {
			v := plane.cross(other).reduced()
			if v.sum() > 0 && min(v[0], v[1], v[2]) >= 0 && !slices.Contains(on, v) {
				on = append(on, v)
			}
		}
		slices.SortFunc(on, func(a, b whole) int { return cmp.Compare(a.cross(b).dot(plane), 0) })
		for i, v := range on {
			if !slices.Contains(vertices, v) {
				vertices = append(vertices, v)
			}
			if e.passes(v) {
				arcs = append(arcs, arc{from: v, to: v})
			}
			if i == 0 {
				continue
			}
			const far = 1 << 20 // more than any product of two normals
			middle := v.plus(1, on[i-1])
			ofRegion := e.passes(plane.plus(far, middle)) || e.passes(whole{}.plus(-1, plane).plus(far, middle))
			if e.width == 2 {
				ofRegion = e.passes(middle)
			}
			if ofRegion || e.passes(middle) {
				arcs = append(arcs, arc{from: on[i-1], to: v, ofRegion: ofRegion})
			}
		}
	}
	return vertices, arcs
}

// angleFrom returns the least angle from q to the arc.
func (a arc) angleFrom(q whole) float64 {
	turn := a.from.cross(a.to)
	if turn != (whole{}) && a.from.cross(q).dot(turn) > 0 && q.cross(a.to).dot(turn) > 0 {
		return math.Abs(math.Pi/2 - angleBetween(turn.floats(), q.floats()))
	}
	return min(angleBetween(q.floats(), a.from.floats()), angleBetween(q.floats(), a.to.floats()))
}

// sides returns whole weights that are on the same side of every plane as w. A plane that w
// misses only by rounding counts as holding it.
func (e *exam) sides(w []float64, vertices []whole) whole {
	w = append(slices.Clone(w), 0)[:3]
	floats.Scale(1/floats.Sum(w), w)
	for _, v := range vertices {
		if angleBetween(w, v.floats()) < 2e-13 {
			return v
		}
	}
	const scale = 1 << 36
	near := whole{int64(w[0] * scale), int64(w[1] * scale), int64(w[2] * scale)}
	if plane, found := e.planeThrough(w, e.planes); found {
		return whole{}.plus(plane.dot(plane), near).plus(-plane.dot(near), plane)
	}
	return near
}

// planeThrough returns one of the planes on which w lies up to rounding, other than those that hold all weights.
func (e *exam) planeThrough(w []float64, planes []whole) (plane whole, found bool) {
	for _, plane := range planes {
		plane = e.flat(plane).reduced()
		if plane != (whole{}) && math.Abs(floats.Dot(plane.floats()[:len(w)], w)) < 1e-12*floats.Sum(w) {
			return plane, true
		}
	}
	return whole{}, false
}
