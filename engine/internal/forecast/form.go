package forecast

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Form is a stricter form of an oracle: its rules imply that one's, one for one.
type Form struct {
	Oracle rule.Oracle
	// Tightenings has an entry for each rule that differs.
	Tightenings []cause.Tightening
}

// IsImpossible reports whether it has a rule that no counts meet.
func (f Form) IsImpossible() bool {
	return slices.ContainsFunc(f.Tightenings, func(t cause.Tightening) bool { return t.Impossible })
}

// Form returns the rules that demand a margin of each bound, in that bound's deviations.
func (t *Trial) Form(margin float64) Form {
	form := Form{Oracle: t.model.oracle}
	form.Oracle.Rules = slices.Clone(form.Oracle.Rules)
	for _, c := range t.model.cuts {
		for i := c.first; i < c.end; i++ {
			if !t.model.takesMargin(i) {
				continue
			}
			stricter, change, differs := t.tighten(&c, i, margin)
			form.Oracle.Rules[i] = stricter
			if differs {
				form.Tightenings = append(form.Tightenings, change)
			}
		}
	}
	return form
}

// takesMargin reports whether the i-th rule has bounds that weights can be held to today. One about
// a small group, or a list with no eligible row, has none.
func (m *Model) takesMargin(i int) bool { return i < len(m.oracle.Rules) && !m.rules[i].Small }

// tighten returns the i-th rule with a margin, and its new bounds if they differ.
func (t *Trial) tighten(c *cut, i int, margin float64) (stricter rule.Rule, change cause.Tightening, differs bool) {
	r := &t.model.oracle.Rules[i]
	deviations := t.luck.deviations[i]
	wanted := slacks{lower: margin * deviations[lower], upper: margin * deviations[upper]}
	stricter = *r
	change, differs = tightenerOf(r.Kind).tighten(&stricter, t.model.rankedToday[c.list], wanted)
	change.Rule = r
	if change.Impossible {
		stricter = neverMet(r)
	}
	return stricter, change, differs
}

// neverMet stands in for a rule whose bounds have left their range. It asks for two rows of a top of one.
func neverMet(r *rule.Rule) rule.Rule {
	return rule.Rule{Kind: rule.Quota, From: r.From, List: r.List, Groups: r.Groups[:1], K: 1, Min: 2, Max: 1}
}
