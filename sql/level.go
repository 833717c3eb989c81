package sql

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/sql/internal/token"
)

// ErrNoLevel is wrapped by the error for a rule that no one number makes stricter or looser.
var ErrNoLevel = errors.New("has no single level")

// LevelKind says what a rule's level is.
type LevelKind int

// The kinds of level.
const (
	CountLevel  LevelKind = iota // a number of rows
	ShareLevel                   // a share of the selected rows
	OffsetLevel                  // what is added to population, which may be negative
	FactorLevel                  // what population is multiplied by
	RatioLevel                   // an impact ratio
)

// Level is the one number that makes a rule stricter or looser.
type Level struct {
	Kind LevelKind
	// Value is the number as the rule has it. It must not be changed.
	Value *big.Rat
	// Upper says that it is an upper bound, and Strict that the bound itself is not allowed.
	Upper, Strict bool
	// EveryPrefix says that it bounds every prefix of the top.
	EveryPrefix bool
}

// IsCounting reports whether the rule is a share, a count or an impact ratio.
func (r Rule) IsCounting() bool { return r.lower != nil || r.upper != nil }

// Selects returns what a rule about the ranking selects from a list: the rows that reach a
// pass mark or, if that is nil, the first so many.
func (r Rule) Selects(list List) (top int, mark *float64) { return r.topOf(list), r.mark }

// Level returns the rule's level, or an error that wraps [ErrNoLevel] and names the cure.
func (r Rule) Level() (Level, error) {
	refuse := func(why string) (Level, error) { return Level{}, fmt.Errorf("%s %w: %s", r.Text, ErrNoLevel, why) }
	switch {
	case r.Limits != nil:
		return refuse("it limits the weights, so ask the index itself with several values of limits")
	case r.Query != nil:
		return refuse("nothing is known of a query but its verdicts, so state it as a share, count or impact_ratio")
	case r.IsFairStar():
		return refuse("it has a proportion and a significance, so state it as a share IN EVERY PREFIX")
	case r.lower != nil && r.upper != nil:
		return refuse("it has two bounds, so write it as two rules, one with >= and one with <=")
	}
	b, level := r.lower, Level{Kind: ShareLevel, Upper: r.upper != nil, Strict: r.strict, EveryPrefix: r.everyPrefix}
	if level.Upper {
		b = r.upper
	}
	level.Value = b.offset
	switch relative, multiplied := r.namesPopulation(); {
	case r.kind == "count":
		level.Kind = CountLevel
	case r.kind == "impact_ratio":
		level.Kind = RatioLevel
	case !relative:
	case multiplied && b.offset.Sign() == 0:
		level.Kind, level.Value = FactorLevel, b.factor
	case b.factor.Cmp(one) == 0:
		level.Kind = OffsetLevel
	default:
		return refuse("it has both a factor and an offset of population, so keep one of them")
	}
	return level, nil
}

// namesPopulation reports whether a counting rule's bound is written with population, and
// with a factor of it. The numbers do not tell population from 1 * population.
func (r Rule) namesPopulation() (relative, multiplied bool) {
	tokens, _ := token.Split("", r.Text) // which was split once before
	bound := tokens[token.Closers(tokens)[1]+1:]
	bound = bound[:slices.IndexFunc(bound, func(t token.Token) bool { return t.Is("IN", "WHERE") })]
	has := func(text string) bool {
		return slices.ContainsFunc(bound, func(t token.Token) bool { return t.Is(text) })
	}
	return has("population"), has("*")
}

// AtLevel returns the rule with its own [Rule.Level], given another Value. Its Text stays as it is.
func (r Rule) AtLevel(level Level) Rule {
	b := &bound{new(big.Rat), level.Value}
	switch level.Kind {
	case OffsetLevel:
		b.factor = one
	case FactorLevel:
		b.factor, b.offset = level.Value, new(big.Rat)
	}
	if level.Upper {
		r.upper = b
	} else {
		r.lower = b
	}
	return r
}
