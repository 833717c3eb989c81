package rule

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// Settled is a rule about a list with no eligible row. It selects nobody, so no weights change its verdict.
type Settled struct {
	// Rule has a K of 0, whatever its selection.
	Rule
	Holds bool
}

// settle gives its verdict to a rule that selects nobody. That fails a share, an impact ratio and a mean.
// A rule about prefixes has none to test, and a black box is shown an empty ranking.
func settle(r Rule) (Settled, error) {
	s := Settled{Rule: r}
	switch r.Kind {
	case Quota:
		s.Holds = r.Min <= 0 && r.Max >= 0 && (r.Small || r.From.Measure != Share)
	case PrefixQuota:
		s.Holds = true
	case Total:
		hasRows := func(l List) bool { return l.Ranked() > 0 }
		s.Holds = r.Amount.Allows(0, 0, 0) || r.IsPooled() && slices.ContainsFunc(r.From.Census, hasRows)
	case MarkShare, Ratio:
	case BlackBox:
		passes, err := r.Passes(nil)
		if err != nil {
			return s, fmt.Errorf("in the list of %s, where nobody is eligible: %w", r.List.Name, err)
		}
		s.Holds = passes
	}
	return s, nil
}

// StandIn returns a quota that no ranking meets. It takes the place of a settled rule that fails,
// since searches and proofs know only lists that have rows.
func (s *Settled) StandIn() Rule {
	return Rule{Kind: Quota, From: s.From, Groups: []*rows.Group{nobody}, K: 1, Min: 2, Max: 1, StandsFor: s}
}

// nobody is the group of a stand-in.
var nobody = &rows.Group{}
