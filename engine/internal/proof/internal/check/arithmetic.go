package check

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// arithmetic reasons about any choice of rows, whatever their scores.
type arithmetic struct{ rows.Classes } // whose sizes are those in one list

// demand is one side of a quota, carried over to some top: sign times the
// group's count there must be at least need.
type demand struct {
	quota *rule.Range
	group int32
	sign  int
	need  int
}

// Contradiction says how one list's quotas contradict each other, or the sizes of their
// groups, whatever the ranking. It returns "" if it finds no such thing.
func Contradiction(classes rows.Classes, list *rows.List, quotas []rule.Range) string {
	ar := arithmetic{classes}
	ar.ClassRows = list.ClassRows
	var tops []int
	for _, q := range quotas {
		if fewest, most := list.Possible(ar.GroupID[q.Group()], q.K); q.Min > min(q.Max, most) || q.Max < fewest {
			return fmt.Sprintf("%s cannot be met by any ranking: it needs %s of the top %d, and %d of the %d rows are in the group",
				q.Rule.Describe(q.Group()), q.Wanted(), q.K, list.GroupRows[ar.GroupID[q.Group()]], list.Rows)
		}
		tops = append(tops, q.K)
	}
	slices.Sort(tops)
	tops = slices.Compact(tops)
	const mostTops = 16 // of a prefix rule's many; the search finds what this misses
	for i := len(tops) - 1; i >= 0; i -= 1 + len(tops)/mostTops {
		demands := ar.demandsAt(quotas, tops[i])
		for _, weights := range ar.combinations(demands, tops[i]) {
			if ar.refutes(demands, weights, tops[i]) {
				return blame(demands, weights, tops[i])
			}
		}
	}
	return ""
}

// demandsAt returns the strongest minimum and maximum of each group in the top k.
// One more row in the top adds 0 or 1 to a count.
func (ar arithmetic) demandsAt(quotas []rule.Range, k int) []demand {
	demands := make([]demand, 2*len(ar.Groups))
	for i := range quotas {
		q := &quotas[i]
		g := ar.GroupID[q.Group()]
		if need := q.Min - max(0, q.K-k); need > demands[2*g].need {
			demands[2*g] = demand{q, g, 1, need}
		}
		if most := min(q.Max, q.K) + max(0, k-q.K); most < k && (demands[2*g+1].quota == nil || -most > demands[2*g+1].need) {
			demands[2*g+1] = demand{q, g, -1, -most}
		}
	}
	return slices.DeleteFunc(demands, func(d demand) bool { return d.quota == nil })
}

// combinations returns weightings of the demands whose sum may be impossible: all
// the minimums, or all the maximums, of each rule, and the one that a linear
// program finds hardest.
func (ar arithmetic) combinations(demands []demand, k int) (all [][]int) {
	type side struct {
		name string
		sign int
	}
	bySide := map[side][]int{}
	for i, d := range demands {
		for _, s := range []side{{d.quota.Rule.Name(), d.sign}, {"", d.sign}} {
			if bySide[s] == nil {
				bySide[s] = make([]int, len(demands))
				all = append(all, bySide[s])
			}
			bySide[s][i] = 1
		}
	}
	if len(demands) > 1 && len(demands)+len(ar.ClassRows) <= 96 {
		all = append(all, ar.hardest(demands, k))
	}
	return all
}

// hardest solves the dual of "choose k rows that meet the demands". Its answer is
// only a suggestion, which refutes then checks in whole numbers.
func (ar arithmetic) hardest(demands []demand, k int) []int {
	// Variables: a weight per demand, a price per place (as a difference of two), a
	// surplus per class, and a slack per constraint. The weights sum to at most 1.
	n, classes := len(demands), len(ar.ClassRows)
	slack := n + 2 + classes
	a, b, cost := mat.NewDense(classes+1, slack+classes+1, nil), make([]float64, classes+1), make([]float64, slack+classes+1)
	basis := make([]int, classes+1)
	for row := range basis {
		basis[row] = slack + row
		a.Set(row, slack+row, 1)
	}
	cost[n], cost[n+1], b[classes] = 1, -1, 1
	for i, d := range demands {
		cost[i] = -float64(d.need) / float64(k)
		a.Set(classes, i, 1)
	}
	for class, rows := range ar.ClassRows {
		for i, d := range demands {
			if ar.InGroup(int32(class), d.group) {
				a.Set(class, i, float64(d.sign))
			}
		}
		a.Set(class, n, -1)
		a.Set(class, n+1, 1)
		a.Set(class, n+2+class, -1)
		cost[n+2+class], b[class] = float64(rows)/float64(k), 1e-11*float64(class+1) // unequal, against cycling
	}
	weights := make([]int, n)
	if _, x, err := lp.Simplex(cost, a, b, 1e-10, basis); err == nil {
		for i := range weights {
			weights[i] = max(0, int(math.Round(x[i]*720720)))
		}
	}
	return weights
}

// refutes reports whether even the best k rows fall short of a weighted sum of demands.
func (ar arithmetic) refutes(demands []demand, weights []int, k int) bool {
	byGroup, need := make([]int, len(ar.Groups)), 0
	for i, d := range demands {
		byGroup[d.group] += weights[i] * d.sign
		need += weights[i] * d.need
	}
	worth, order := make([]int, len(ar.ClassRows)), work.Iota(len(ar.ClassRows))
	for class, groups := range ar.GroupsOf {
		for _, g := range groups {
			worth[class] += byGroup[g]
		}
	}
	slices.SortFunc(order, func(a, b int32) int { return cmp.Compare(worth[b], worth[a]) })
	for _, class := range order {
		rows := min(k, int(ar.ClassRows[class]))
		k, need = k-rows, need-rows*worth[class]
	}
	return need > 0
}

func blame(demands []demand, weights []int, k int) string {
	var names []string
	for i, d := range demands {
		if weights[i] > 0 && !slices.Contains(names, d.quota.Rule.Name()) {
			names = append(names, d.quota.Rule.Name())
		}
	}
	return fmt.Sprintf("the limits of %s contradict each other by arithmetic alone: no %d of these rows meet them all",
		rule.Describe(strings.Join(names, " and "), demands[0].quota.Rule.List, nil), k)
}
