// Package rule says what each kind of rule demands of a ranking. The engine's own
// types of the same names describe the fields.
//
// It promises that an oracle which [Oracle.Validate] accepts makes sense for its
// table. It looks at no scores, and gives no verdicts.
package rule

import (
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Oracle is the rules that a satisfactory ranking meets.
type Oracle struct {
	Rules   []Rule
	AnyTies bool
}

// Rule is a [Quota], a [PrefixQuota], an [ImpactRatio] or a [BlackBox].
type Rule interface {
	// Label is how audits and messages call the rule.
	Label() string
	// Counted returns the groups that the rule counts.
	Counted() []*rows.Group
	// Top returns the most rows that the rule looks at.
	Top() int
	validate() error
	rescale(s *Sample) Rule
}

// Quota requires from Min to Max of a group's rows among the first K.
type Quota struct {
	Name        string
	Group       *rows.Group
	K, Min, Max int
}

// PrefixQuota is a quota on every prefix.
type PrefixQuota struct {
	Name     string
	Group    *rows.Group
	Min, Max []int
}

// ImpactRatio compares the groups' selection rates among the first K rows.
type ImpactRatio struct {
	Name   string
	Groups []*rows.Group
	K      int
	Ratio  *big.Rat
	Strict bool
}

// BlackBox can only be asked whether a ranking's first K rows pass.
type BlackBox struct {
	Name   string
	K      int
	Passes func(rows []int32) (bool, error)
}

func (r Quota) Label() string       { return r.Name }
func (r PrefixQuota) Label() string { return r.Name }
func (r ImpactRatio) Label() string { return r.Name }
func (r BlackBox) Label() string    { return r.Name }

func (r Quota) Counted() []*rows.Group       { return []*rows.Group{r.Group} }
func (r PrefixQuota) Counted() []*rows.Group { return []*rows.Group{r.Group} }
func (r ImpactRatio) Counted() []*rows.Group { return r.Groups }
func (r BlackBox) Counted() []*rows.Group    { return nil }

func (r Quota) Top() int       { return r.K }
func (r PrefixQuota) Top() int { return max(len(r.Min), len(r.Max)) }
func (r ImpactRatio) Top() int { return r.K }
func (r BlackBox) Top() int    { return r.K }

// Steps is what one question to the black box is taken to cost.
func (r BlackBox) Steps() int { return 2000 + 100*r.K }

// At returns the quota on the first k rows.
func (r PrefixQuota) At(k int) Quota {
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
