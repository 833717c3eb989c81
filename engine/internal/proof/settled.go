package proof

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// AuditSettled returns the findings on a list with no eligible row, which are the same under all weights.
func AuditSettled(s *rule.Settled) (findings []cause.Finding) {
	f := cause.Finding{
		Rule: s.From.Number, Name: s.Name(), List: s.List, OK: s.Holds, Small: s.Small,
		ListRows: s.Census.Rows, ListIneligible: s.Census.Rows, Ungrouped: s.Census.Ungrouped,
		AtLeast: max(s.Min, 0), Needed: max(s.Min, 0), AtMost: min(s.Max, 0),
	}
	if s.Kind == rule.Total {
		return settledTotal(s, f)
	}
	switch {
	case s.Holds:
	case s.Kind == rule.BlackBox:
		f.Cause = cause.Refused
	case f.Needed > 0:
		f.Cause = cause.TooFew
	case f.AtMost < 0:
		f.Cause = cause.TooMany
	default:
		f.Cause = cause.NobodySelected
	}
	if s.Groups == nil {
		return []cause.Finding{f}
	}
	for _, g := range s.Groups {
		f.Group = g
		f.Ineligible = s.Ineligible[g]
		f.Size = f.Ineligible
		findings = append(findings, f)
	}
	return findings
}
