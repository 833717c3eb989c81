package words

import (
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// Rate writes a selection rate, as in "60.3%". It never rounds some to none, or most to all.
func (Everyday) Rate(share float64) string {
	switch text := prose.Percent(share, 1); {
	case text == "0.0%" && share > 0:
		return "under 0.1%"
	case text == "100.0%" && share < 1:
		return "over 99.9%"
	default:
		return text
	}
}

// RatioOfRates writes one rate over another. It rounds down, so that a miss never looks like a pass.
func (Everyday) RatioOfRates(ratio float64) string {
	return prose.Percent(prose.RoundDown(ratio, 3), 1)
}

// Ratio writes an impact ratio in the list where it is lowest, given an audit.
func (e Everyday) Ratio(index int, findings []cause.Finding) string {
	lowest := lowestRatio(findings, index)
	isCompared := func(f cause.Finding) bool { return f.Rule == index && !f.Small }
	if lowest.Leader.Selected == 0 && !lowest.OK || !slices.ContainsFunc(findings, isCompared) {
		return "undefined"
	}
	return e.RatioOfRates(ratioOf(lowest))
}

// RatioCaution names either of the two groups whose rates make that ratio under some weights, if it
// is so small that a single row can decide the ratio. Otherwise it is "".
func (e Everyday) RatioCaution(index int, weights string, findings []cause.Finding) string {
	if caution := e.fewRows(lowestRatio(findings, index)); caution != "" {
		return "Under " + weights + ", " + caution
	}
	return ""
}

// fewRows names a finding's group, or the one with the highest rate, if it is so small that a single
// row can decide their ratio. It starts in lower case. It is "" otherwise, and for any other measure.
func (e Everyday) fewRows(f cause.Finding) string {
	if f.Leader.Selected == 0 || f.Group == f.Leader.Group {
		return ""
	}
	var clauses []string
	add := func(which string, r cause.Rate) {
		if r.IsOfFew() {
			clauses = append(clauses, which+" is that of only "+prose.Counted(r.Size, "candidate", "candidates")+" "+
				e.vocabulary.Members(f.Rule, r.Group)+e.inList(f)+", with "+prose.Whole(r.Selected)+" selected")
		}
	}
	add("the highest rate", f.Leader)
	add("the low rate", f.Rate())
	if clauses == nil {
		return ""
	}
	return strings.Join(clauses, "; ") + ". In so small a group, one candidate can decide the ratio."
}

// lowestRatio returns the finding of a rule whose rate is lowest beside its leader's. A list that
// fails for selecting nobody comes first.
func lowestRatio(findings []cause.Finding, index int) (lowest cause.Finding) {
	lowest.OK = true
	for _, f := range findings {
		switch {
		case f.Rule != index || f.Small:
		case f.Leader.Selected == 0 && !f.OK:
			return f
		case ratioOf(f) < ratioOf(lowest):
			lowest = f
		}
	}
	return lowest
}

// ratioOf returns a group's rate over the highest. Where nobody is selected, all rates are alike.
func ratioOf(f cause.Finding) float64 {
	if f.Leader.Selected == 0 {
		return 1
	}
	return f.Rate().Share() / f.Leader.Share()
}
