// Package rule says what each kind of rule demands of a ranking. The engine's own
// types of the same names describe the fields.
//
// It promises that an oracle which [Oracle.Validate] accepts makes sense for its
// table. It looks at no scores, and gives no verdicts.
package rule

import (
	"math/big"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Oracle is what satisfactory weights meet: rules about their ranking, and limits on themselves.
type Oracle struct {
	Rules   []Rule
	Limits  []Limit
	AnyTies bool
}

// Limit bounds a sum of the weights, scaled to sum to 1.
type Limit struct {
	Name         string
	Coefficients []float64
	Min, Max     float64
}

// Rule is a [Quota], a [PrefixQuota], an [ImpactRatio], a [BlackBox] or a [PassMark].
type Rule interface {
	About() Scope
	// Counted returns the groups that the rule counts.
	Counted() []*rows.Group
	// Top returns the most rows that the rule looks at, and 0 for a pass mark.
	Top() int
	validate() error
	rescale(s *Sample) Rule
}

// Scope is what every rule has: the name by which audits and messages call it, and the list
// whose ranking it is about, which is nil for the whole table.
type Scope struct {
	Name string
	List *rows.Group
}

// About returns the rule's scope.
func (s Scope) About() Scope { return s }

// Quota requires from Min to Max of a group's rows among the first K.
type Quota struct {
	Scope
	Group       *rows.Group
	K, Min, Max int
}

// PrefixQuota is a quota on every prefix.
type PrefixQuota struct {
	Scope
	Group    *rows.Group
	Min, Max []int
}

// ImpactRatio compares the groups' selection rates among the first K rows.
type ImpactRatio struct {
	Scope
	Groups []*rows.Group
	K      int
	Ratio  *big.Rat
	Strict bool
}

// BlackBox can only be asked whether a ranking's first K rows pass.
type BlackBox struct {
	Scope
	K      int
	Passes func(rows []int32) (bool, error)
}

// PassMark is a rule about the rows that reach Mark. It bounds its one group's count from
// Min to Max, unless Share or Ratio is set.
type PassMark struct {
	Scope
	Groups   []*rows.Group
	Mark     float64
	Min, Max int
	Share    *Share
	Ratio    *ImpactRatio // of which only Ratio and Strict count
}

// Share bounds a group's share of the selected rows. Either end may be nil.
type Share struct {
	Min, Max             *big.Rat
	StrictMin, StrictMax bool
}

func (r Quota) Counted() []*rows.Group       { return []*rows.Group{r.Group} }
func (r PrefixQuota) Counted() []*rows.Group { return []*rows.Group{r.Group} }
func (r ImpactRatio) Counted() []*rows.Group { return r.Groups }
func (r BlackBox) Counted() []*rows.Group    { return nil }
func (r PassMark) Counted() []*rows.Group    { return r.Groups }

func (r Quota) Top() int       { return r.K }
func (r PrefixQuota) Top() int { return max(len(r.Min), len(r.Max)) }
func (r ImpactRatio) Top() int { return r.K }
func (r BlackBox) Top() int    { return r.K }
func (r PassMark) Top() int    { return 0 }

// Steps is what one question to the black box is taken to cost.
func (r BlackBox) Steps() int { return 2000 + 100*r.K }

// At returns the quota on the first k rows.
func (r PrefixQuota) At(k int) Quota {
	q := Quota{r.Scope, r.Group, k, 0, k}
	if r.Min != nil {
		q.Min = r.Min[k-1]
	}
	if r.Max != nil {
		q.Max = r.Max[k-1]
	}
	return q
}

// binding returns the quotas on prefixes that their neighbours do not imply. A
// count never falls as the prefix grows, so a minimum matters where it rises, and
// a maximum just before it rises.
func (r PrefixQuota) binding() (quotas []Quota) {
	for k := 1; k <= r.Top(); k++ {
		q := r.At(k)
		if k > 1 && q.Min <= r.At(k-1).Min {
			q.Min = 0
		}
		if k < r.Top() && q.Max >= r.At(k+1).Max {
			q.Max = k
		}
		if q.Min > 0 || q.Max < k {
			quotas = append(quotas, q)
		}
	}
	return quotas
}

// Quotas returns the rules' limits on single counts, those of every prefix too.
func Quotas(rules []Rule) (quotas []Quota) {
	for _, rule := range rules {
		switch r := rule.(type) {
		case Quota:
			quotas = append(quotas, r)
		case PrefixQuota:
			quotas = append(quotas, r.binding()...)
		}
	}
	return quotas
}

// ByList divides rules by their lists, in the order in which those first appear.
func ByList(rules []Rule) (lists [][]Rule) {
	place := map[*rows.Group]int{}
	for _, r := range rules {
		at, seen := place[r.About().List]
		if !seen {
			at, lists = len(lists), append(lists, nil)
			place[r.About().List] = at
		}
		lists[at] = append(lists[at], r)
	}
	return lists
}

// Layout returns what the oracle needs of the points. Stored cells depend on its order.
func (o Oracle) Layout() rows.Layout {
	layout, seen := rows.Layout{AnyTies: o.AnyTies}, map[*rows.Group]bool{}
	for _, list := range ByList(o.Rules) {
		layout.Lists = append(layout.Lists, list[0].About().List)
	}
	if layout.Lists == nil {
		layout.Lists = []*rows.Group{nil}
	}
	for _, r := range o.Rules {
		for _, g := range r.Counted() {
			if !seen[g] {
				seen[g], layout.Groups = true, append(layout.Groups, g)
			}
		}
		if m, ok := r.(PassMark); ok && !slices.Contains(layout.Marks, m.Mark) {
			layout.Marks = append(layout.Marks, m.Mark)
		}
	}
	return layout
}
