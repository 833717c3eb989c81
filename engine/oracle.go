package engine

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// MaxGroups is the most groups that an oracle may have.
const MaxGroups = 1024

// Oracle says which rankings are satisfactory: those that meet every rule.
type Oracle struct {
	Rules []Rule
	// AnyTies makes the rules hold however exact ties fall too, as in a lottery.
	// It cannot be used with a [BlackBox].
	AnyTies bool
}

// Rule is a [Quota], a [PrefixQuota], an [ImpactRatio] or a [BlackBox].
type Rule interface {
	// name is how audits and messages call the rule.
	name() string
	groups() []*Group
	// top returns the most rows that the rule looks at.
	top() int
	validate(rows int) error
	// rescale returns the rule for a sample of the rows.
	rescale(s *sample) Rule
}

// Group is a set of rows. Rules that share a group should share the pointer.
type Group struct {
	Name string
	// Rows lists the members in increasing order.
	Rows []int32
}

// Quota requires from Min to Max of a group's rows among the first K.
type Quota struct {
	Name        string
	Group       *Group
	K, Min, Max int
}

// PrefixQuota requires from Min[i] to Max[i] of a group's rows among the first
// i+1, for every i. Either slice may be nil; if both are set, their lengths match.
type PrefixQuota struct {
	Name     string
	Group    *Group
	Min, Max []int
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

// BlackBox is a rule that can only be asked about a ranking's first K rows.
type BlackBox struct {
	Name  string
	K     int
	Judge Judge
}

// Judge gives a verdict on a ranking. It is called only from the goroutine that
// called into this package, and must not call back into the same index.
type Judge interface {
	// Passes reports whether rows, best first, are satisfactory. The same rows
	// must always get the same verdict. It must not keep or change the slice.
	Passes(rows []int32) (bool, error)
}

// JudgeFunc makes a [Judge] of a function.
type JudgeFunc func(rows []int32) (bool, error)

// Passes calls f.
func (f JudgeFunc) Passes(rows []int32) (bool, error) { return f(rows) }

func (r Quota) name() string       { return r.Name }
func (r PrefixQuota) name() string { return r.Name }
func (r ImpactRatio) name() string { return r.Name }
func (r BlackBox) name() string    { return r.Name }

func (r Quota) groups() []*Group       { return []*Group{r.Group} }
func (r PrefixQuota) groups() []*Group { return []*Group{r.Group} }
func (r ImpactRatio) groups() []*Group { return r.Groups }
func (r BlackBox) groups() []*Group    { return nil }

func (r Quota) top() int       { return r.K }
func (r PrefixQuota) top() int { return max(len(r.Min), len(r.Max)) }
func (r ImpactRatio) top() int { return r.K }
func (r BlackBox) top() int    { return r.K }

// at returns the quota on the first k rows.
func (r PrefixQuota) at(k int) Quota {
	q := Quota{r.Name, r.Group, k, 0, k}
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
	for k := 1; k <= r.top(); k++ {
		q := r.at(k)
		if k > 1 && q.Min <= r.at(k-1).Min {
			q.Min = 0
		}
		if k < r.top() && q.Max >= r.at(k+1).Max {
			q.Max = k
		}
		if q.Min > 0 || q.Max < k {
			quotas = append(quotas, q)
		}
	}
	return quotas
}

func (r Quota) validate(rows int) error { return validateTop(r.K, rows) }

func (r PrefixQuota) validate(rows int) error {
	if r.Min != nil && r.Max != nil && len(r.Min) != len(r.Max) {
		return fmt.Errorf("%d minimums but %d maximums: give one of each per prefix", len(r.Min), len(r.Max))
	}
	return validateTop(r.top(), rows)
}

// maxRatioDenominator keeps a ratio's exact arithmetic within machine words.
const maxRatioDenominator = 1e9

func (r ImpactRatio) validate(rows int) error {
	switch {
	case r.Ratio == nil || r.Ratio.Sign() < 0 || r.Ratio.Cmp(big.NewRat(1, 1)) > 0:
		return errors.New("the ratio must be from 0 to 1, such as 0.8")
	case r.Ratio.Denom().Cmp(big.NewInt(maxRatioDenominator)) > 0:
		return errors.New("the ratio has too many decimals: the limit is 9")
	case len(r.Groups) < 2:
		return errors.New("an impact ratio compares groups: give it at least two")
	}
	return validateTop(r.K, rows)
}

func (r BlackBox) validate(rows int) error {
	if r.Judge == nil {
		return errors.New("no judge: set Judge")
	}
	return validateTop(r.K, rows)
}

func validateTop(k, rows int) error {
	if k < 1 || k > rows {
		return fmt.Errorf("k is %d, but there are %d rows: take a top of 1 to %d", k, rows, rows)
	}
	return nil
}

// validate checks the oracle against a table, and returns its distinct groups.
func (o Oracle) validate(rows int) ([]*Group, error) {
	if len(o.Rules) == 0 || slices.Contains(o.Rules, nil) {
		return nil, errors.New("the oracle has no rule, or a nil one: give at least one rule")
	}
	var groups []*Group
	seen := map[*Group]bool{}
	for _, rule := range o.Rules {
		switch rule.(type) {
		case Quota, PrefixQuota, ImpactRatio:
		case BlackBox:
			if o.AnyTies {
				return nil, fmt.Errorf("%s: a black box cannot be tried on every order of exact ties: let the key order them", rule.name())
			}
		default:
			return nil, fmt.Errorf("a rule is a %T: pass rules by value", rule)
		}
		if err := rule.validate(rows); err != nil {
			return nil, fmt.Errorf("%s: %w", rule.name(), err)
		}
		for _, g := range rule.groups() {
			if seen[g] {
				continue
			}
			if err := g.validate(rows); err != nil {
				return nil, fmt.Errorf("%s: %w", rule.name(), err)
			}
			seen[g], groups = true, append(groups, g)
		}
	}
	if len(groups) > MaxGroups {
		return nil, fmt.Errorf("%d groups, over the limit of %d: merge some", len(groups), MaxGroups)
	}
	return groups, nil
}

func (g *Group) validate(rows int) error {
	if g == nil || len(g.Rows) == 0 {
		return errors.New("a group has no rows: a limit on nobody would only look fair")
	}
	previous := int32(-1)
	for _, row := range g.Rows {
		if row <= previous || int(row) >= rows {
			return fmt.Errorf("group %s lists row %d: list rows of 0 to %d in increasing order", g.Name, row, rows-1)
		}
		previous = row
	}
	return nil
}
