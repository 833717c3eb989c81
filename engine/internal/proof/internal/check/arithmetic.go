package check

import (
	"cmp"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// mostTops is how many of a prefix rule's tops are tried. The search finds what this misses.
	mostTops = 16
	// largestProgram bounds the demands and classes of one linear program.
	largestProgram = 96
	// programSteps is the budget past which no more linear programs are solved, over all lists.
	programSteps = 1e8
	// wholeWeight turns a linear program's weights into whole numbers. All up to 16 divide it.
	wholeWeight = 720720
)

// arithmetic reasons about any choice of one list's rows, whatever their scores.
type arithmetic struct {
	points *rows.Points
	list   *rows.List
	meter  *work.Meter
	// lastProgramStep is the meter's reading at which the budget of linear programs is spent.
	lastProgramStep int64
}

// demand is one side of a quota, carried over to some top: sign times the
// group's count there must be at least need.
type demand struct {
	quota *rule.Range
	group int32
	sign  int
	need  int
}

// Contradiction returns how some rules contradict each other, or the sizes of their groups,
// whatever the ranking. The Kind is [cause.NoObstacle] if it finds no such thing.
func Contradiction(ps *rows.Points, rules []rule.Rule, meter *work.Meter) cause.Obstacle {
	for _, r := range rules {
		if r.StandsFor != nil {
			return cause.Obstacle{Kind: cause.NobodyEligible, Rules: []int{r.From.Number}, List: r.StandsFor.List}
		}
	}
	ar := arithmetic{points: ps, meter: meter, lastProgramStep: meter.Steps() + programSteps}
	for _, listed := range rule.ByList(rules) {
		ar.list = &ps.Lists[ps.ListID(listed[0].List)]
		if o := ar.contradiction(listed); o.Kind != cause.NoObstacle {
			o.List = listed[0].List
			return o
		}
	}
	return cause.Obstacle{}
}

func (ar arithmetic) contradiction(rules []rule.Rule) cause.Obstacle {
	if o := clashAtMarks(rules); o.Kind != cause.NoObstacle {
		return o
	}
	quotas := rule.Ranges(rules)
	var tops []int
	for _, q := range quotas {
		if o := ar.checkAlone(q); o.Kind != cause.NoObstacle {
			return o
		}
		tops = append(tops, q.K)
	}
	slices.Sort(tops)
	tops = slices.Compact(tops)
	for i := len(tops) - 1; i >= 0; i -= 1 + len(tops)/mostTops {
		k := tops[i]
		demands := ar.demandsAt(quotas, k)
		if ar.proportionsMeet(demands, k) {
			continue
		}
		for _, weights := range ar.combinations(demands, k) {
			if ar.refutes(demands, weights, k) {
				return blame(demands, weights, k)
			}
		}
	}
	for i := range rules {
		if r := &rules[i]; r.Kind == rule.Ratio && !r.AtMark() && ar.refutesRatio(r) {
			return cause.Obstacle{Kind: cause.RuleOutOfReach, Rules: []int{r.From.Number}}
		}
	}
	return cause.Obstacle{}
}

// demandsOf returns the lower and the upper bound of a quota, or of a count or share at a pass mark.
func demandsOf(q rule.Range) (lower, upper cause.Demand) {
	lower = cause.Demand{Rule: q.Rule.From.Number, Group: q.Group(), K: q.K, Rows: q.Min}
	upper = cause.Demand{Rule: q.Rule.From.Number, Group: q.Group(), K: q.K, Rows: q.Max, Upper: true}
	if q.Rule.Kind == rule.MarkShare {
		lower.Share, lower.Strict = q.Rule.Lower.Value, q.Rule.Lower.Strict
		upper.Share, upper.Strict = q.Rule.Upper.Value, q.Rule.Upper.Strict
	}
	return lower, upper
}

// checkAlone returns why no rows meet one quota, if none do.
func (ar arithmetic) checkAlone(q rule.Range) cause.Obstacle {
	ar.meter.Spend(4)
	group := ar.points.GroupID[q.Group()]
	fewest, most := ar.list.Possible(group, q.K)
	lower, upper := demandsOf(q)
	var o cause.Obstacle
	switch {
	case q.Min > q.Max && q.Max >= 0 && q.Max < q.K:
		return obstacleOf(cause.BoundsClash, q.K, lower, upper)
	case q.Min > most:
		o = obstacleOf(cause.GroupSize, q.K, lower)
	case q.Max < fewest:
		o = obstacleOf(cause.GroupSize, q.K, upper)
	default:
		return o
	}
	o.Size = int(ar.list.GroupRows[group])
	o.ListRows = int(ar.list.Rows)
	return o
}

// clashAtMarks returns two bounds on one group at one pass mark, if the lower is above the upper.
func clashAtMarks(rules []rule.Rule) cause.Obstacle {
	type subject struct {
		kind  rule.Kind
		group *rows.Group
		mark  float64
	}
	seen := map[subject][]rule.Range{}
	for i := range rules {
		r := &rules[i]
		if !r.AtMark() || r.Kind == rule.Ratio || r.Kind == rule.Total {
			continue
		}
		about := subject{kind: r.Kind, group: r.Groups[0], mark: r.Mark}
		seen[about] = append(seen[about], r.Range())
		for _, other := range seen[about] {
			for _, pair := range [2][2]rule.Range{{other, r.Range()}, {r.Range(), other}} {
				if boundsClash(pair[0], pair[1]) {
					lower, _ := demandsOf(pair[0])
					_, upper := demandsOf(pair[1])
					return obstacleOf(cause.BoundsClash, 0, lower, upper)
				}
			}
		}
	}
	return cause.Obstacle{}
}

// boundsClash reports whether the lower bound of one range at a pass mark, and the upper bound of
// another, leave nothing between them.
func boundsClash(lower, upper rule.Range) bool {
	if lower.Rule.Kind == rule.Quota {
		return lower.Min > upper.Max && lower.Rule.From.Lower != nil && upper.Rule.From.Upper != nil
	}
	least, most := lower.Rule.Lower, upper.Rule.Upper
	if least.Value == nil || most.Value == nil {
		return false
	}
	order := least.Value.Cmp(most.Value)
	return order > 0 || order == 0 && (least.Strict || most.Strict)
}

// demandsAt returns the strongest minimum and maximum of each group in the top k.
// One more row in the top adds 0 or 1 to a count.
func (ar arithmetic) demandsAt(quotas []rule.Range, k int) []demand {
	ar.meter.Spend(4*len(quotas) + 2*len(ar.points.Groups))
	demands := make([]demand, 2*len(ar.points.Groups))
	for i := range quotas {
		q := &quotas[i]
		g := ar.points.GroupID[q.Group()]
		lower, upper := &demands[2*g], &demands[2*g+1]
		if least := q.Min - max(0, q.K-k); least > lower.need {
			*lower = demand{quota: q, group: g, sign: 1, need: least}
		}
		most := min(q.Max, q.K) + max(0, k-q.K)
		if most < k && (upper.quota == nil || -most > upper.need) {
			*upper = demand{quota: q, group: g, sign: -1, need: -most}
		}
	}
	return slices.DeleteFunc(demands, func(d demand) bool { return d.quota == nil })
}

// proportionsMeet reports whether the demands are met if each group gets its exact share of
// k places. No weighted sum of them is then impossible.
func (ar arithmetic) proportionsMeet(demands []demand, k int) bool {
	return !slices.ContainsFunc(demands, func(d demand) bool {
		return d.sign*k*int(ar.list.GroupRows[d.group]) < d.need*int(ar.list.Rows)
	})
}

// combinations returns weightings of the demands whose sum may be impossible: all
// the minimums, or all the maximums, of each rule, and the one that a linear
// program finds hardest.
func (ar arithmetic) combinations(demands []demand, k int) (all [][]int) {
	type side struct {
		rule string // "" for all rules
		sign int
	}
	bySide := map[side][]int{}
	for i, d := range demands {
		for _, s := range []side{{rule: d.quota.Rule.Name(), sign: d.sign}, {sign: d.sign}} {
			if bySide[s] == nil {
				bySide[s] = make([]int, len(demands))
				all = append(all, bySide[s])
			}
			bySide[s][i] = 1
		}
	}
	isSmall := len(demands)+len(ar.list.ClassRows) <= largestProgram
	if len(demands) > 1 && isSmall && ar.meter.Steps() < ar.lastProgramStep {
		all = append(all, ar.hardest(demands, k))
	}
	return all
}

// hardest solves the dual of "choose k rows that meet the demands". Its answer is
// only a suggestion, which refutes then checks in whole numbers.
func (ar arithmetic) hardest(demands []demand, k int) []int {
	// The variables are a weight for each demand, the price of a place as a difference of two,
	// and a surplus for each class.
	price := len(demands)
	surplus := price + 2
	variables := surplus + len(ar.list.ClassRows)
	p := program{gain: make([]float64, variables)}
	p.gain[price] = -1
	p.gain[price+1] = 1
	for class, size := range ar.list.ClassRows {
		row := make([]float64, variables)
		for i, d := range demands {
			if ar.points.InGroup(int32(class), d.group) {
				row[i] = float64(d.sign)
			}
		}
		row[price] = -1
		row[price+1] = 1
		row[surplus+class] = -1
		p.gain[surplus+class] = -float64(size) / float64(k)
		p.rows = append(p.rows, row)
		p.limits = append(p.limits, 1e-11*float64(class+1)) // 0, but unequal against cycling
	}
	sumOfWeights := make([]float64, variables)
	for i, d := range demands {
		p.gain[i] = float64(d.need) / float64(k)
		sumOfWeights[i] = 1
	}
	p.rows = append(p.rows, sumOfWeights)
	p.limits = append(p.limits, 1)

	weights := make([]int, len(demands))
	for i, x := range p.solve(ar.meter)[:len(demands)] {
		if x > 0 {
			weights[i] = int(math.Round(min(x, 1) * wholeWeight))
		}
	}
	return weights
}

// refutes reports whether even the best k rows fall short of a weighted sum of demands.
func (ar arithmetic) refutes(demands []demand, weights []int, k int) bool {
	ar.meter.Spend(len(ar.points.Groups) + 16*len(ar.list.ClassRows))
	byGroup := make([]int, len(ar.points.Groups))
	need := 0
	for i, d := range demands {
		byGroup[d.group] += weights[i] * d.sign
		need += weights[i] * d.need
	}
	worth := make([]int, len(ar.list.ClassRows))
	for class, groups := range ar.points.GroupsOf {
		for _, g := range groups {
			worth[class] += byGroup[g]
		}
	}
	order := work.Iota(len(worth))
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(worth[b], worth[a]) })
	for _, class := range order {
		taken := min(k, int(ar.list.ClassRows[class]))
		k -= taken
		need -= taken * worth[class]
	}
	return need > 0
}

// blame returns the obstacle of the demands that have a weight.
func blame(demands []demand, weights []int, k int) cause.Obstacle {
	var blamed []cause.Demand
	for i, d := range demands {
		lower, upper := demandsOf(*d.quota)
		switch {
		case weights[i] == 0:
		case d.sign > 0:
			blamed = append(blamed, lower)
		default:
			blamed = append(blamed, upper)
		}
	}
	return obstacleOf(cause.QuotasContradict, k, blamed...)
}

func obstacleOf(kind cause.ObstacleKind, k int, demands ...cause.Demand) cause.Obstacle {
	o := cause.Obstacle{Kind: kind, K: k, Demands: demands}
	for _, d := range demands {
		o.Rules = append(o.Rules, d.Rule)
	}
	slices.Sort(o.Rules)
	o.Rules = slices.Compact(o.Rules)
	return o
}
