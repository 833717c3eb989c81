package sql

import (
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// Terms are what a rule demands, as it is written, for those who would restate it. Their
// numbers must not be changed.
type Terms struct {
	// Kind is share, count, impact_ratio, fair_star, passes, or weight for a limit.
	Kind string
	// Lower and Upper are nil where there is none. Strict leaves out the bound itself.
	Lower, Upper *Bound
	Strict       bool
	// Top is a number of rows, or with TopIsShare a share of them. It is nil for all rows, and
	// where Mark is set.
	Top                     *big.Rat
	TopIsShare, EveryPrefix bool
	Mark                    *float64
	// Proportion and Significance are those of fair_star.
	Proportion, Significance *big.Rat
}

// Bound is Factor times the group's share of its list, plus Offset.
type Bound struct{ Factor, Offset *big.Rat }

// TermsOf returns the terms of a rule.
func TermsOf(r Rule) Terms {
	boundOf := func(b *bound) *Bound {
		if b == nil {
			return nil
		}
		return &Bound{b.factor, b.offset}
	}
	return Terms{r.kind, boundOf(r.lower), boundOf(r.upper), r.strict, r.top, r.topIsShare, r.everyPrefix, r.mark, r.proportion, r.significance}
}

// Tokens returns the tokens of some SQL, with names in quotes as [Quote] writes them. Joined
// by spaces, they mean what it does. Text that cannot be split has none.
func Tokens(text string) (texts []string) {
	tokens, _ := token.Split("", text)
	for _, t := range tokens {
		if t.Kind != token.End {
			texts = append(texts, tokenSQL(t))
		}
	}
	return texts
}
