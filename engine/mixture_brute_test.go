package engine

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// mixture is a problem whose oracle may have limits, lists and pass marks.
type mixture struct{ problem }

// randomMixture draws a few heavily tied rows, scaled or raw, and rules of every kind.
func randomMixture(t testing.TB, rng *rand.Rand, d int) mixture {
	n := 6 + rng.IntN(3)
	pr := randomProblem(t, rng, n, d, quotaRule)
	if rng.IntN(2) == 0 {
		columns := make([]Column, d)
		for j := range columns {
			levels, offset := []int{1, 3, 5, 5, 40}[rng.IntN(5)], rng.IntN(3)-1
			columns[j].Ascending = rng.IntN(5) == 0
			for i := range n {
				pr.rows[i][j] = float64(offset+rng.IntN(levels)) / float64(max(levels-1, 2))
				columns[j].Values = append(columns[j].Values,
					map[bool]float64{false: 1, true: -1}[columns[j].Ascending]*pr.rows[i][j])
			}
		}
		pr.table, _ = NewTable(columns, Raw)
	}
	pr.oracle.Rules = nil
	lists, groups := randomGroups(rng, n, 2), randomGroups(rng, n, 2+rng.IntN(2))
	for i := range rng.IntN(3) {
		name := fmt.Sprint("rule ", i)
		kind := rng.IntN(8)
		mark := []float64{0, 0.25, 0.5, 0.5, 0.41, 0.75}[rng.IntN(6)]
		draw := func(rows int) Rule {
			k, g := 1+rng.IntN(min(rows, 4)), groups[0]
			switch kind {
			case 0:
				return MarkQuota{name, g, mark, rng.IntN(2), 1 + rng.IntN(3)}
			case 1:
				return MarkShare{
					name, g, mark, big.NewRat(rng.Int64N(4), 6),
					big.NewRat(3+rng.Int64N(4), 6), rng.IntN(3) == 0, rng.IntN(3) == 0,
				}
			case 2:
				return MarkRatio{name, groups, mark, big.NewRat(rng.Int64N(4), 6), rng.IntN(3) == 0}
			case 3:
				return ImpactRatio{name, groups, max(k, 3), big.NewRat(rng.Int64N(4), 6), false}
			case 4:
				return PrefixQuota{name, g, []int{0, 0, 1}, []int{1, 2, 2}}
			case 5:
				pr.oracle.AnyTies = false
				return BlackBox{
					name, min(k, 2), JudgeFunc(func(rows []int32) (bool, error) {
						return (rows[0]+2*rows[len(rows)-1])%4 != 1, nil
					}),
				}
			}
			return Quota{name, g, k, rng.IntN(2), max(1, k-rng.IntN(2))}
		}
		if rng.IntN(2) == 0 {
			pr.oracle.Rules = append(pr.oracle.Rules, draw(n))
			continue
		}
		for _, list := range lists {
			pr.oracle.Rules = append(pr.oracle.Rules, Per{list, draw(len(list.Rows))})
		}
	}
	for len(pr.oracle.Rules) == 0 || rng.IntN(3) == 0 {
		pr.oracle.Rules = append(pr.oracle.Rules, randomLimit(rng, d))
	}
	return mixture{pr}
}

func randomLimit(rng *rand.Rand, d int) Limit {
	l := Limit{Name: fmt.Sprint("limit ", rng.IntN(1e6)), Coefficients: make([]float64, d)}
	l.Min, l.Max = math.Inf(-1), math.Inf(1)
	level := []float64{0, 0.1, 0.25, 0.3, 0.5, 0.5, 1}[rng.IntN(7)]
	l.Coefficients[rng.IntN(d)] = 1
	switch rng.IntN(4) {
	case 0:
		l.Coefficients[rng.IntN(d)], level = -float64(1+rng.IntN(2)), 0
	case 1:
		l.Coefficients[rng.IntN(d)] = 1
	}
	side := rng.IntN(5)
	if side <= 2 {
		l.Min = level
	}
	if side >= 2 {
		l.Max = level
	}
	return l
}

// with returns the mixture with other rules.
func (p mixture) with(rules ...Rule) mixture {
	p.oracle.Rules = rules
	return p
}

func (p mixture) satisfactory(w []float64) bool {
	w = floats.ScaleTo(make([]float64, len(w)), 1/floats.Sum(w), w)
	return !slices.ContainsFunc(p.oracle.Rules, func(r Rule) bool { return !p.meets(r, w) })
}

// meets applies one rule to weights that sum to 1, as its documentation reads.
func (p mixture) meets(r Rule, w []float64) bool {
	listed := func(groups ...*Group) (within []*Group) {
		for _, g := range groups {
			rows := slices.DeleteFunc(slices.Clone(g.Rows), func(row int32) bool {
				return p.list != nil && !slices.Contains(p.list.Rows, row)
			})
			if len(rows) > 0 {
				within = append(within, &Group{Rows: rows})
			}
		}
		return within
	}
	switch r := r.(type) {
	case Limit:
		return floats.Dot(r.Coefficients, w) >= r.Min-1e-12 && floats.Dot(r.Coefficients, w) <= r.Max+1e-12
	case Per:
		p.list = r.List
		return p.meets(r.Rule, w)
	case MarkQuota:
		return p.everySelection(w, r.Mark, func(rows []int32) bool {
			n := countMembers(r.Group, rows)
			return r.Min <= n && n <= r.Max
		})
	case MarkShare:
		return p.everySelection(w, r.Mark, func(rows []int32) bool {
			share := big.NewRat(int64(countMembers(r.Group, rows)), int64(max(1, len(rows))))
			low, high := share.Cmp(r.Min), share.Cmp(r.Max)
			return len(rows) > 0 && (low > 0 || low == 0 && !r.StrictMin) && (high < 0 || high == 0 && !r.StrictMax)
		})
	case MarkRatio:
		return p.everySelection(w, r.Mark, func(rows []int32) bool {
			return len(rows) > 0 &&
				p.with(ImpactRatio{"", listed(r.Groups...), len(rows), r.Ratio, r.Strict}).holds(rows)
		})
	case ImpactRatio:
		r.Groups = listed(r.Groups...)
		return p.with(r).problem.satisfactory(w)
	}
	return p.with(r).problem.satisfactory(w)
}

// everySelection reports whether the rows that reach a mark, or are near-tied with it, pass.
func (p mixture) everySelection(w []float64, mark float64, passes func(rows []int32) bool) bool {
	var selected []int32
	tie := 0.0
	for j := range w {
		tie += 1e-12 * w[j] * p.largest(j)
	}
	for i, row := range p.rows {
		listed := p.list == nil || slices.Contains(p.list.Rows, int32(i))
		if listed && floats.Dot(row, w) >= mark-tie {
			selected = append(selected, int32(i))
		}
	}
	return passes(selected)
}

// regions cuts the weights within the limits along every exchange and every row's mark. It
// returns each piece, which may be flat, and a point in its midst. With borders, it also returns
// the pieces on which rows equal a mark.
func (p mixture) regions(borders bool) (cones []cone, midst [][]float64) {
	d := len(p.rows[0])
	var allowed, planes, markPlanes cone
	for j := range d {
		allowed = append(allowed, make([]float64, d))
		allowed[j][j] = 1
	}
	shifted := func(v []float64, by, sign float64) []float64 {
		v = slices.Clone(v)
		floats.AddConst(-by, v)
		return floats.ScaleTo(v, sign, v)
	}
	for i, row := range p.rows {
		for _, other := range p.rows[:i] {
			planes = append(planes, floats.SubTo(make([]float64, d), row, other))
		}
	}
	for _, r := range p.oracle.Rules {
		if per, ok := r.(Per); ok {
			r = per.Rule
		}
		if l, ok := r.(Limit); ok {
			allowed = append(allowed, shifted(l.Coefficients, max(l.Min, -9), 1),
				shifted(l.Coefficients, min(l.Max, 9), -1))
		} else if mark := reflect.ValueOf(r).FieldByName("Mark"); mark.IsValid() {
			for _, row := range p.rows {
				markPlanes = append(markPlanes, shifted(row, mark.Float(), 1))
			}
		}
	}
	var divide func(c, planes cone)
	divide = func(c, planes cone) {
		corners := c.projections(slices.Repeat([]float64{1}, d))
		for i, plane := range planes {
			side := func(sign float64) bool {
				return slices.ContainsFunc(corners, func(u []float64) bool { return sign*floats.Dot(plane, u) > 1e-9 })
			}
			if side(1) && side(-1) {
				divide(append(slices.Clip(c), plane), planes[i+1:])
				divide(append(slices.Clip(c), shifted(plane, 0, -1)), planes[i+1:])
				return
			}
		}
		w := make([]float64, d)
		for _, u := range corners {
			for j, x := range u {
				if x > 1e-12 {
					w[j] += x
				}
			}
		}
		if len(corners) > 0 {
			cones, midst = append(cones, c), append(midst, w)
		}
	}
	planes = append(planes, markPlanes...)
	seen := map[string]bool{}
	var divideOnBorders func(c, rest cone)
	divideOnBorders = func(c, rest cone) {
		corners := c.projections(slices.Repeat([]float64{1}, d))
		var names []string
		for _, u := range corners {
			names = append(names, strings.ReplaceAll(fmt.Sprintf("%.8f", u), "-", ""))
		}
		slices.Sort(names)
		key := fmt.Sprint(slices.Compact(names))
		if seen[key] {
			return
		}
		seen[key] = true
		divide(c, planes)
		for i, plane := range rest {
			off := slices.ContainsFunc(corners, func(u []float64) bool { return math.Abs(floats.Dot(plane, u)) > 1e-9 })
			if borders && off {
				divideOnBorders(append(slices.Clip(c), plane, shifted(plane, 0, -1)), rest[i+1:])
			}
		}
	}
	divideOnBorders(allowed, markPlanes)
	return cones, midst
}

func (p mixture) satisfactoryRegions() (good []cone) {
	asksBlackBox := slices.ContainsFunc(p.oracle.Rules, func(r Rule) bool {
		if per, ok := r.(Per); ok {
			r = per.Rule
		}
		_, isBlackBox := r.(BlackBox)
		return isBlackBox
	})
	cones, midst := p.regions(false)
	for i, w := range midst {
		if p.satisfactory(w) {
			good = append(good, cones[i])
		}
	}
	if asksBlackBox || !slices.ContainsFunc(p.oracle.Rules, isAboutMark) {
		return good
	}
	byLottery := p // weights that need the key to order rows after a zero are not looked for
	byLottery.oracle.AnyTies = true
	cones, midst = p.regions(true)
	for i, w := range midst {
		covered := slices.ContainsFunc(good, func(c cone) bool { return c.holds(w) })
		if !covered && p.satisfactory(w) && (!slices.Contains(w, 0) || byLottery.satisfactory(w)) {
			good = append(good, cones[i])
		}
	}
	return good
}

func isAboutMark(r Rule) bool {
	if per, ok := r.(Per); ok {
		r = per.Rule
	}
	return reflect.ValueOf(r).FieldByName("Mark").IsValid()
}
