package rule

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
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

// IsBounded reports whether the terms have a lower or an upper bound, as a share, a count or
// an impact ratio does. The bounds of a total are not on rows, and do not count.
func (t *Terms) IsBounded() bool { return (t.Lower != nil || t.Upper != nil) && !t.IsTotal() }

// Level returns the rule's level, or an error that wraps [ErrNoLevel] and names the cure.
func (r Requirement) Level() (Level, error) {
	refuse := func(why string) (Level, error) { return Level{}, fmt.Errorf("%s %w: %s", r.Name, ErrNoLevel, why) }
	measurer := r.Measure.measurer()
	if measurer == nil {
		return refuse("its measure is unknown, so use one of the named ones")
	}
	bound := cmp.Or(r.Lower, r.Upper, &Bound{})
	kind, whyNot := measurer.levelKind(bound)
	switch {
	case r.Lower != nil && r.Upper != nil && !r.IsTotal():
		return refuse("it has two bounds, so write it as two rules, one with >= and one with <=")
	case whyNot != "":
		return refuse(whyNot)
	case !r.IsBounded():
		return refuse("it has no one bound, so state it with >= or <=")
	}
	level := Level{Kind: kind, Strict: r.StrictLower, EveryPrefix: r.Selection.EveryPrefix}
	if r.Upper != nil {
		level.Upper = true
		level.Strict = r.StrictUpper
	}
	switch kind {
	case CountLevel:
		level.Value = orZero(bound.Rows)
	case ShareLevel, OffsetLevel, RatioLevel:
		level.Value = orZero(bound.Share)
	case FactorLevel:
		level.Value = bound.Population
	}
	return level, nil
}

// AtLevel returns the terms with their own [Requirement.Level], given another Value.
func (t Terms) AtLevel(level Level) Terms {
	var bound Bound
	switch level.Kind {
	case CountLevel:
		bound.Rows = level.Value
	case ShareLevel, RatioLevel:
		bound.Share = level.Value
	case OffsetLevel:
		bound = Bound{Share: level.Value, Population: one}
	case FactorLevel:
		bound.Population = level.Value
	}
	if level.Upper {
		t.Upper = &bound
	} else {
		t.Lower = &bound
	}
	return t
}
