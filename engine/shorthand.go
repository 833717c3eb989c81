package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// These are shorthands for the usual requirements, in whole numbers.

// Quota requires from Min to Max of a group's rows among the first K. A Max that is left at 0
// allows none, so for a single bound use [AtLeast] or [AtMost].
type Quota struct {
	Name        string
	Group       *Group
	K, Min, Max int
}

// AtLeast returns the quota of at least so many of a group's rows among the first k.
func AtLeast(name string, group *Group, count, k int) Quota {
	return Quota{Name: name, Group: group, K: k, Min: count, Max: k}
}

// AtMost returns the quota of at most so many of a group's rows among the first k.
func AtMost(name string, group *Group, count, k int) Quota {
	return Quota{Name: name, Group: group, K: k, Max: count}
}

// AsRequirement implements [Rule].
func (q Quota) AsRequirement() (Requirement, error) {
	terms := Terms{Measure: MeasureCount, Selection: top(q.K), Lower: rowsBound(q.Min)}
	if q.Max < q.K {
		terms.Upper = rowsBound(q.Max)
	}
	return Requirement{Name: q.Name, Terms: terms, Groups: []*Group{q.Group}}, nil
}

// PrefixQuota requires from Min[i] to Max[i] of a group's rows among the first
// i+1, for every i. Either slice may be nil; if both are set, their lengths match.
type PrefixQuota struct {
	Name     string
	Group    *Group
	Min, Max []int
}

// AsRequirement implements [Rule].
func (q PrefixQuota) AsRequirement() (Requirement, error) {
	terms := Terms{Measure: MeasureCount, Selection: top(max(len(q.Min), len(q.Max))), Minimums: q.Min, Maximums: q.Max}
	terms.Selection.EveryPrefix = true
	return Requirement{Name: q.Name, Terms: terms, Groups: []*Group{q.Group}}, nil
}

// ImpactRatio requires that, among the first K rows, each group's selection
// rate is at least Ratio times every other's.
type ImpactRatio struct {
	Name   string
	Groups []*Group
	K      int
	Ratio  *big.Rat
	// Strict requires more than Ratio.
	Strict bool
}

// AsRequirement implements [Rule].
func (r ImpactRatio) AsRequirement() (Requirement, error) {
	terms := Terms{Measure: MeasureImpactRatio, Selection: top(r.K), Lower: shareBound(r.Ratio), StrictLower: r.Strict}
	return Requirement{Name: r.Name, Terms: terms, Groups: r.Groups}, nil
}

// BlackBox is a rule that can only be asked about a ranking's first K rows.
type BlackBox struct {
	Name  string
	K     int
	Judge Judge
}

// AsRequirement implements [Rule].
func (b BlackBox) AsRequirement() (Requirement, error) {
	return Requirement{Name: b.Name, Terms: Terms{Measure: MeasurePasses, Selection: top(b.K)}, Judge: b.Judge}, nil
}

// MarkQuota requires from Min to Max of a group's rows to reach a pass mark.
//
// A row reaches Mark if its score does, with the weights scaled to sum to 1, or is near-tied with it.
type MarkQuota struct {
	Name     string
	Group    *Group
	Mark     float64
	Min, Max int
}

// AtLeastAtMark returns the quota of at least so many of a group's rows at a pass mark.
func AtLeastAtMark(name string, group *Group, count int, mark float64) MarkQuota {
	return MarkQuota{Name: name, Group: group, Mark: mark, Min: count, Max: math.MaxInt32}
}

// AtMostAtMark returns the quota of at most so many of a group's rows at a pass mark.
func AtMostAtMark(name string, group *Group, count int, mark float64) MarkQuota {
	return MarkQuota{Name: name, Group: group, Mark: mark, Max: count}
}

// AsRequirement implements [Rule].
func (q MarkQuota) AsRequirement() (Requirement, error) {
	terms := Terms{Measure: MeasureCount, Selection: passMark(q.Mark), Lower: rowsBound(q.Min)}
	if q.Max < math.MaxInt32 {
		terms.Upper = rowsBound(q.Max)
	}
	return Requirement{Name: q.Name, Terms: terms, Groups: []*Group{q.Group}}, nil
}

// MarkShare requires a group to be from Min to Max of the rows that reach a pass mark, as
// [MarkQuota] defines them. It fails if none do.
type MarkShare struct {
	Name  string
	Group *Group
	Mark  float64
	// Min and Max are shares of 1. Either may be nil.
	Min, Max *big.Rat
	// StrictMin and StrictMax leave out the bounds themselves.
	StrictMin, StrictMax bool
}

// AsRequirement implements [Rule].
func (s MarkShare) AsRequirement() (Requirement, error) {
	terms := Terms{
		Measure: MeasureShare, Selection: passMark(s.Mark),
		Lower: shareBound(s.Min), StrictLower: s.StrictMin,
		Upper: shareBound(s.Max), StrictUpper: s.StrictMax,
	}
	return Requirement{Name: s.Name, Terms: terms, Groups: []*Group{s.Group}}, nil
}

// MarkRatio is an [ImpactRatio] among the rows that reach a pass mark, as [MarkQuota] defines
// them. It fails if none of its groups' rows do. The groups must not overlap.
type MarkRatio struct {
	Name   string
	Groups []*Group
	Mark   float64
	Ratio  *big.Rat
	Strict bool
}

// AsRequirement implements [Rule].
func (r MarkRatio) AsRequirement() (Requirement, error) {
	requirement, err := ImpactRatio{Name: r.Name, Groups: r.Groups, Ratio: r.Ratio, Strict: r.Strict}.AsRequirement()
	requirement.Selection = passMark(r.Mark)
	return requirement, err
}

// Per applies a rule to one list of rows, which has a ranking of its own. The rule counts
// only those of its groups' rows that are in the list, of which there may be none, and its
// top may be as long as the list. A black box is shown rows by their numbers in the table.
// An impact ratio leaves out groups with nobody in the list, and may have only one.
//
// Rules about the same list should share its pointer, and lists should share their groups.
type Per struct {
	List *Group
	// Rule is any rule about the ranking, other than a Per.
	Rule Rule
}

// AsRequirement implements [Rule].
func (p Per) AsRequirement() (Requirement, error) {
	if p.List == nil {
		return Requirement{}, errors.New("a Per has no list: set List, or give its rule by itself")
	}
	notOneRule := fmt.Errorf("a Per holds a %T: give it one rule about the ranking", p.Rule)
	if p.Rule == nil {
		return Requirement{}, notOneRule
	}
	r, err := requirementOf(p.Rule)
	switch rows := len(p.List.Rows); {
	case err != nil:
		return r, err
	case r.Lists != nil || r.Measure == MeasureWeights:
		return r, notOneRule
	case rows > 0 && r.Selection.Kind == SelectTop && r.Selection.Top > rows:
		return r, fmt.Errorf("%s: k is %d, but there are %d rows: take a top of 1 to %[3]d",
			r.Name, r.Selection.Top, rows)
	}
	r.Lists = []*Group{p.List}
	return r, nil
}

func top(k int) Selection { return Selection{Kind: SelectTop, Top: k} }

func passMark(mark float64) Selection { return Selection{Kind: SelectMark, Mark: mark} }

func rowsBound(rows int) *Bound { return &Bound{Rows: big.NewRat(int64(rows), 1)} }

// shareBound returns nil for no share.
func shareBound(share *big.Rat) *Bound {
	if share == nil {
		return nil
	}
	return &Bound{Share: share}
}

// Shorthands returns the rules, in whole numbers, that a requirement comes to in some lists:
// one for each list and group. It takes the groups from the lists, and not from the requirement.
func Shorthands(ctx context.Context, r Requirement, lists []List) (rules []Rule, err error) {
	for _, limit := range r.Limits {
		rules = append(rules, limit)
	}
	var compiled []rule.Rule
	stopped := work.Guard(func() { compiled, err = rule.CompileLists(r, lists, func() { work.Poll(ctx) }) })
	for i := range compiled {
		short := shorthandOf(&compiled[i])
		if list := compiled[i].List; list != nil && compiled[i].Kind != rule.Total {
			short = Per{List: list, Rule: short}
		}
		rules = append(rules, short)
	}
	return rules, cmp.Or(stopped, err)
}

// shorthandOf leaves out the rule's list, but for a total, which has no shorthand.
func shorthandOf(r *rule.Rule) Rule {
	switch r.Kind {
	case rule.Quota:
		if r.AtMark() {
			return MarkQuota{Name: r.Name(), Group: r.Groups[0], Mark: r.Mark, Min: r.Min, Max: r.Max}
		}
		return Quota{Name: r.Name(), Group: r.Groups[0], K: r.K, Min: r.Min, Max: r.Max}
	case rule.PrefixQuota:
		return PrefixQuota{Name: r.Name(), Group: r.Groups[0], Min: r.Minimums, Max: r.Maximums}
	case rule.MarkShare:
		return MarkShare{
			Name: r.Name(), Group: r.Groups[0], Mark: r.Mark,
			Min: r.Lower.Value, StrictMin: r.Lower.Strict,
			Max: r.Upper.Value, StrictMax: r.Upper.Strict,
		}
	case rule.Ratio:
		ratio := r.Lower
		if r.AtMark() {
			return MarkRatio{Name: r.Name(), Groups: r.Groups, Mark: r.Mark, Ratio: ratio.Value, Strict: ratio.Strict}
		}
		return ImpactRatio{Name: r.Name(), Groups: r.Groups, K: r.K, Ratio: ratio.Value, Strict: ratio.Strict}
	case rule.BlackBox:
		return BlackBox{Name: r.Name(), K: r.K, Judge: r.From.Judge}
	case rule.Total:
		return totalInList(r)
	}
	return nil
}
