package sql

import (
	"cmp"
	"context"
	"fmt"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// These names are released, and so they stay. Each only wraps the engine's model of a rule.

type (
	// Level is the one number that makes a rule stricter or looser.
	//
	// Deprecated: use [engine.Level].
	Level = engine.Level
	// LevelKind says what a rule's level is.
	//
	// Deprecated: use [engine.LevelKind].
	LevelKind = engine.LevelKind
)

// The kinds of level.
//
// Deprecated: use those of package engine.
const (
	CountLevel  = engine.CountLevel
	ShareLevel  = engine.ShareLevel
	OffsetLevel = engine.OffsetLevel
	FactorLevel = engine.FactorLevel
	RatioLevel  = engine.RatioLevel
)

// ErrNoLevel is wrapped by the error for a rule that no one number makes stricter or looser.
//
// Deprecated: use [engine.ErrNoLevel], which is the same error.
var ErrNoLevel = engine.ErrNoLevel

// List is the rows of one ranking, as one rule sees them.
//
// Deprecated: use [engine.List].
type List struct {
	// Members is nil for the whole table.
	Members *engine.Group
	Rows    int
	// Groups are those that the rule counts here, and Sizes their rows in the list.
	Groups []*engine.Group
	Sizes  []int
}

// Compile is [Rule.CompileLists] for a rule without PER, and a table of so many rows, given the
// groups that the rule's expressions gave there.
//
// Deprecated: add the groups to [Rule.Requirement], and put that in the oracle.
func (r Rule) Compile(
	ctx context.Context, rows int, groups []*engine.Group, judge engine.Judge,
) ([]engine.Rule, error) {
	if r.Per != nil {
		return nil, fmt.Errorf("%s has lists: give them to CompileLists", r.Text)
	}
	whole := List{Rows: rows, Groups: groups}
	for _, g := range groups {
		whole.Sizes = append(whole.Sizes, len(g.Rows))
	}
	return r.CompileLists(ctx, []List{whole}, judge)
}

// CompileLists returns the engine's rules for some lists: those of PER, or else the whole table.
// A passes rule takes a judge in place of groups. All arithmetic on decimals is exact.
//
// Deprecated: add the groups and lists to [Rule.Requirement], and put that in the oracle.
func (r Rule) CompileLists(ctx context.Context, lists []List, judge engine.Judge) ([]engine.Rule, error) {
	requirement := r.Requirement()
	requirement.Judge = judge
	if r.Top != nil {
		return nil, fmt.Errorf("%s takes its top from the rows: set the Tops of its Requirement", r.Text)
	}
	if r.Value != nil {
		return nil, fmt.Errorf("%s adds up numbers from the rows: set the Values of its Requirement", r.Text)
	}
	counted := make([]engine.List, len(lists))
	for i, l := range lists {
		counted[i] = engine.List{Members: l.Members, Rows: l.Rows, Groups: l.Groups, Sizes: l.Sizes}
	}
	return engine.Shorthands(ctx, requirement, counted)
}

// Wording says how the numbers of each rule from [Rule.CompileLists] follow from a table.
//
// Deprecated: a forecast reads that from [Rule.Requirement].
func (r Rule) Wording() engine.Wording {
	t := r.Terms
	w := engine.Wording{Each: r.Each, Top: t.Selection.Top, TopShare: t.Selection.Share}
	if r.IsFairStar() {
		w.Proportion, _ = t.Proportion.Float64()
		w.Significance, _ = t.Significance.Float64()
	} else if t.Measure != engine.MeasureImpactRatio {
		w.Min, w.Max = t.Lower, t.Upper
		w.Strict = t.StrictLower || t.StrictUpper
	}
	return w
}

// IsCounting reports whether the rule is a share, a count or an impact ratio.
//
// Deprecated: use the method IsBounded of the rule's Terms.
func (r Rule) IsCounting() bool { return r.Terms.IsBounded() }

// Selects returns what a rule about the ranking selects from a list: the rows that reach a
// pass mark or, if that is nil, the first so many.
//
// Deprecated: use the Selection of the rule's Terms.
func (r Rule) Selects(list List) (top int, mark *float64) {
	return r.Terms.Selection.Places(list.Rows), TermsOf(r).Mark
}

// Level returns the rule's level, or an error that wraps [ErrNoLevel] and names the cure.
//
// Deprecated: use the method Level of [Rule.Requirement].
func (r Rule) Level() (Level, error) { return r.Requirement().Level() }

// AtLevel returns the rule with its own [Rule.Level], given another Value. Its Text stays as it is.
//
// Deprecated: use the method AtLevel of the rule's Terms.
func (r Rule) AtLevel(level Level) Rule {
	r.Terms = r.Terms.AtLevel(level)
	return r
}

// Terms are what a rule demands, as it is written. Their numbers must not be changed.
//
// Deprecated: use the field Terms of a [Rule].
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
//
// Deprecated: use [engine.Bound].
type Bound struct{ Factor, Offset *big.Rat }

// TermsOf returns the terms of a rule.
//
// Deprecated: use the field Terms of a [Rule].
func TermsOf(r Rule) Terms {
	boundOf := func(b *engine.Bound) *Bound {
		if b == nil {
			return nil
		}
		offset := cmp.Or(b.Rows, b.Share, b.Value, new(big.Rat))
		return &Bound{Factor: cmp.Or(b.Population, new(big.Rat)), Offset: offset}
	}
	t := r.Terms
	terms := Terms{
		Lower: boundOf(t.Lower), Upper: boundOf(t.Upper), Strict: t.StrictLower || t.StrictUpper,
		EveryPrefix: t.Selection.EveryPrefix, Proportion: t.Proportion, Significance: t.Significance,
	}
	switch r.role {
	case demands:
		terms.Kind = t.Measure.String()
	case makesLists:
		terms.Kind = "per"
	case picksCandidates:
		terms.Kind = "where"
	case givesNumbers:
		terms.Kind = "value"
	}
	switch t.Selection.Kind {
	case engine.SelectAll, engine.SelectListTop:
	case engine.SelectTop:
		terms.Top = big.NewRat(int64(t.Selection.Top), 1)
	case engine.SelectTopShare:
		terms.Top, terms.TopIsShare = t.Selection.Share, true
	case engine.SelectMark:
		terms.Mark = &t.Selection.Mark
	}
	return terms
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
