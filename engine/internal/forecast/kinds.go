package forecast

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// judge decides rules of one kind on drawn tables.
type judge interface {
	// holds reports whether the i-th rule is met by the rows that are taken so far from its cut's list.
	holds(t *drawnTable, c *cut, i int) bool
}

// judgeOf returns nil for a kind that cannot be tried on other rows.
func judgeOf(kind rule.Kind) judge {
	switch kind {
	case rule.Quota:
		return quotaKind{}
	case rule.PrefixQuota:
		return prefixKind{}
	case rule.MarkShare:
		return markShareKind{}
	case rule.Ratio:
		return ratioKind{}
	case rule.Total:
		return totalKind{}
	case rule.BlackBox:
	}
	return nil
}

// A rule has two sides: its lower bound and its upper.
const (
	lower = iota
	upper
	sides
)

// slacks says, for each side of a rule, how far a table is within the bound. The scale is the kind's
// own, and makes the luck of a draw about as large at any level. A side that does not apply has +Inf.
type slacks [sides]float64

// tightener is a judge whose rules can be given a margin.
type tightener interface {
	// slacks is holds, as a distance.
	slacks(t *drawnTable, c *cut, i int) slacks
	// binds reports whether any counts could break each side, in a list of so many rows.
	binds(r *rule.Rule, listRows int) [sides]bool
	// leastVariance returns the variance that a slack has merely because so many rows are selected.
	leastVariance(r *rule.Rule, selected float64, listRows int) float64
	// tighten makes the rule demand some slacks, and returns its new bounds, if they differ.
	tighten(r *rule.Rule, listRows int, wanted slacks) (change cause.Tightening, differs bool)
}

// tightenerOf returns nil for a kind that has no form for a confidence.
func tightenerOf(kind rule.Kind) tightener {
	switch kind {
	case rule.Quota:
		return quotaKind{}
	case rule.MarkShare:
		return markShareKind{}
	case rule.Ratio:
		return ratioKind{}
	case rule.PrefixQuota, rule.BlackBox, rule.Total:
	}
	return nil
}
