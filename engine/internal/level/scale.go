// Package level varies the one number that makes a rule stricter or looser. It finds the strictest
// level that any weights meet, and the nearest weights at the levels up to that.
//
// It promises that the same answers lead to the same questions, and proves nothing itself: all its
// weights and bounds come from an [Oracle]. It runs under [work.Guard].
package level

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Strictness is a level as a whole number: in rows for a count, and else in billionths. An
// upper bound's is negated, so that more is always stricter.
type Strictness int64

const (
	billion = 1_000_000_000
	// greatestFactor keeps a factor of population, with its 9 decimals, to 15 digits.
	greatestFactor = 1_000_000
	// exactRatios bounds a ratio's denominator times a group's rows times the top. Past it,
	// the engine refuses to judge near-ties, so a huge table's levels have fewer decimals.
	exactRatios = 1 << 62
	// mostOutcomes bounds the counts that are tried to tell levels apart. A rule with more has
	// levels so close together that each is taken to be distinct.
	mostOutcomes = 2_000_000
)

// Scale is the levels that can be written in one rule. Two of them are distinct if some
// counts of its groups would meet one and not the other.
type Scale struct {
	// Level is the rule's, as it is written.
	Level              rule.Level
	Loosest, Strictest Strictness

	rule *rule.Written
	// A level times sign and unit is a strictness.
	sign, unit int64
	// allDistinct says that every level is taken to be distinct.
	allDistinct bool
}

// NewScale returns the scale of a rule, or an error that wraps [rule.ErrNoLevel].
func NewScale(written *rule.Written) (*Scale, error) {
	level, err := written.Level()
	if err != nil {
		return nil, err
	}
	sc := &Scale{Level: level, rule: written, sign: 1, unit: billion}
	least, greatest := int64(0), int64(1)
	switch level.Kind {
	case rule.CountLevel:
		sc.unit = 1
		for _, list := range written.Census {
			greatest = max(greatest, int64(list.Rows)+1)
		}
	case rule.ShareLevel:
	case rule.OffsetLevel:
		least = -1
	case rule.FactorLevel:
		greatest = factorPastAllRows(written.Census)
	case rule.RatioLevel:
		sc.unit = RatioUnit(written)
	}
	if level.Upper {
		sc.sign = -1
		least, greatest = -greatest, -least
	}
	sc.Loosest = Strictness(least * sc.unit)
	sc.Strictest = Strictness(greatest * sc.unit)
	sc.allDistinct = level.Kind == rule.CountLevel || sc.outcomes() > mostOutcomes
	return sc, nil
}

// factorPastAllRows returns a factor that takes every group's share of its list past 1.
func factorPastAllRows(lists []rule.List) int64 {
	factor := 1
	for _, list := range lists {
		for _, size := range list.Sizes {
			if size > 0 {
				factor = max(factor, list.Rows/size+1)
			}
		}
	}
	return int64(min(factor, greatestFactor))
}

// RatioUnit returns the largest denominator, up to a billion, with which a ratio can be judged.
func RatioUnit(written *rule.Written) int64 {
	unit := int64(billion)
	if written.Selection.AtMark() {
		return unit
	}
	for _, list := range written.Census {
		top := list.Places(written.Selection)
		for _, size := range list.Sizes {
			for float64(unit)*float64(size)*float64(top) > exactRatios {
				unit /= 10
			}
		}
	}
	return unit
}

// outcomes returns how many counts it takes to tell one level from the next.
func (sc *Scale) outcomes() (total int) {
	selection := sc.rule.Selection
	for _, list := range sc.rule.Census {
		if selection.AtMark() || selection.EveryPrefix || sc.Level.Kind == rule.RatioLevel {
			total += list.Places(selection) * len(list.Groups)
		} else {
			total += len(list.Groups)
		}
	}
	return total
}

// Value returns the rule's own number at a strictness.
func (sc *Scale) Value(t Strictness) *big.Rat { return big.NewRat(sc.sign*int64(t), sc.unit) }

// Written returns the rule's level as it is written, if that is on the scale.
func (sc *Scale) Written() (t Strictness, onScale bool) {
	t = sc.floor(new(big.Rat).Mul(sc.Level.Value, big.NewRat(sc.sign, 1)), false)
	return t, sc.Loosest <= t && t <= sc.Strictest && sc.Value(t).Cmp(sc.Level.Value) == 0
}

// At returns the rule at a strictness.
func (sc *Scale) At(t Strictness) *rule.Written {
	level := sc.Level
	level.Value = sc.Value(t)
	return sc.rule.WithTerms(sc.rule.AtLevel(level))
}

// floor returns the greatest strictness that is at most x, or with strict below it, where x
// is a level that is negated as a strictness is.
func (sc *Scale) floor(x *big.Rat, strict bool) Strictness {
	scaled := new(big.Int).Mul(x.Num(), big.NewInt(sc.unit))
	whole, rest := new(big.Int).DivMod(scaled, x.Denom(), new(big.Int))
	switch {
	case !whole.IsInt64():
		return Strictness(whole.Sign()) << 62
	case strict && rest.Sign() == 0:
		return Strictness(whole.Int64()) - 1
	}
	return Strictness(whole.Int64())
}

// snap returns the strictest level that is not distinct from t.
func (sc *Scale) snap(t Strictness) Strictness {
	if sc.allDistinct {
		return t
	}
	snapped := sc.Strictest
	for _, list := range sc.rule.Census {
		list = list.Binding()
		if sc.Level.Kind == rule.RatioLevel {
			snapped = min(snapped, sc.floor(sc.leastRatio(list, t), sc.Level.Strict))
			continue
		}
		for group := range list.Sizes {
			snapped = min(snapped, sc.snapShare(list, group, t))
		}
	}
	return max(snapped, t)
}

// spread returns so many distinct levels, or all if there are fewer, spread evenly from one
// to another. It snaps those between.
func (sc *Scale) spread(ctx context.Context, from, to Strictness, steps int) []Strictness {
	levels := []Strictness{from}
	span, parts := int64(to-from), int64(steps-1)
	for i := int64(1); i <= parts && levels[len(levels)-1] < to; i++ {
		t := from + Strictness(span/parts*i+span%parts*i/parts)
		if t > levels[len(levels)-1] {
			work.Poll(ctx)
			levels = append(levels, min(sc.snap(t), to))
		}
	}
	// Where levels are uneven, several steps snap to the same. The widest gaps make up for those.
	for len(levels) < steps {
		added := sc.halveGaps(ctx, levels, steps-len(levels))
		if added == nil {
			break
		}
		levels = append(levels, added...)
		slices.Sort(levels)
	}
	return levels
}

// halveGaps returns a level from each of the widest gaps between some others, up to so many.
func (sc *Scale) halveGaps(ctx context.Context, levels []Strictness, most int) (added []Strictness) {
	gaps := make([][2]Strictness, len(levels)-1)
	for i := range gaps {
		gaps[i] = [2]Strictness(levels[i:])
	}
	slices.SortStableFunc(gaps, func(a, b [2]Strictness) int { return cmp.Compare(b[1]-b[0], a[1]-a[0]) })
	for _, gap := range gaps {
		work.Poll(ctx)
		if len(added) == most {
			break
		}
		if t, exists := sc.between(gap[0], gap[1]); exists {
			added = append(added, t)
		}
	}
	return added
}

// between returns a snapped level near the middle of one level and a stricter one, if
// any lies between them.
func (sc *Scale) between(from, to Strictness) (t Strictness, exists bool) {
	// The middle may be no different from the end, as where both are past what any counts meet.
	for half := (to - from) / 2; half > 0; half /= 2 {
		t = sc.snap(from + half)
		if t < to {
			return t, true
		}
		if half == (to-from)/2 && sc.snap(from+1) >= to {
			break
		}
	}
	return 0, false
}
