package compare

import (
	"cmp"
	"math/big"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// strictness is a level as a whole number: in rows for a count, and else in billionths. An
// upper bound's is negated, so that more is always stricter.
type strictness int64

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

// scale is the levels that can be written in one rule. Two of them are distinct if some
// counts of its groups would meet one and not the other.
type scale struct {
	rule  engine.Requirement
	level engine.Level
	lists []engine.List
	// sign and unit turn a level into a strictness.
	sign, unit         int64
	loosest, strictest strictness
	// fine says that every level is taken to be distinct.
	fine bool
}

func newScale(rule engine.Requirement, lists []engine.List) (*scale, error) {
	level, err := rule.Level()
	if err != nil {
		return nil, err
	}
	sc := &scale{rule: rule, level: level, lists: lists, sign: 1, unit: billion}
	least, greatest, outcomes := int64(0), int64(1), 0
	for _, list := range lists {
		top, atMark := rule.Selection.Places(list.Rows), rule.Selection.AtMark()
		if !atMark && !level.EveryPrefix && level.Kind != engine.RatioLevel {
			top = 1
		}
		outcomes += top * len(list.Groups)
		for _, size := range list.Sizes {
			switch {
			case level.Kind == engine.CountLevel:
				greatest = max(greatest, int64(list.Rows)+1)
			case level.Kind == engine.RatioLevel && !atMark:
				for float64(sc.unit)*float64(size)*float64(top) > exactRatios {
					sc.unit /= 10
				}
			case level.Kind == engine.FactorLevel && size > 0:
				greatest = max(greatest, min(int64(list.Rows/size)+1, greatestFactor))
			}
		}
	}
	switch level.Kind {
	case engine.CountLevel:
		sc.unit = 1
	case engine.OffsetLevel:
		least = -1
	}
	if level.Upper {
		sc.sign, least, greatest = -1, -greatest, -least
	}
	sc.loosest, sc.strictest = strictness(least*sc.unit), strictness(greatest*sc.unit)
	sc.fine = level.Kind == engine.CountLevel || outcomes > mostOutcomes
	return sc, nil
}

// value returns the rule's own number at a strictness.
func (sc *scale) value(t strictness) *big.Rat { return big.NewRat(sc.sign*int64(t), sc.unit) }

// written returns the rule's level as it is written, if that is on the scale.
func (sc *scale) written() (t strictness, ok bool) {
	t = sc.floor(new(big.Rat).Mul(sc.level.Value, big.NewRat(sc.sign, 1)), false)
	return t, sc.loosest <= t && t <= sc.strictest && sc.value(t).Cmp(sc.level.Value) == 0
}

// at returns the rule at a strictness.
func (sc *scale) at(t strictness) engine.Requirement {
	level := sc.level
	level.Value = sc.value(t)
	rule := sc.rule
	rule.Terms = rule.AtLevel(level)
	return rule
}

// floor returns the greatest strictness that is at most x, or with strict below it, where x
// is a level that is negated as a strictness is.
func (sc *scale) floor(x *big.Rat, strict bool) strictness {
	whole, rest := new(big.Int).Mul(x.Num(), big.NewInt(sc.unit)), new(big.Int)
	if whole.DivMod(whole, x.Denom(), rest); !whole.IsInt64() {
		return strictness(whole.Sign()) << 62
	} else if strict && rest.Sign() == 0 {
		return strictness(whole.Int64()) - 1
	}
	return strictness(whole.Int64())
}

// snap returns the strictest level that is not distinct from t.
func (sc *scale) snap(t strictness) strictness {
	if sc.fine {
		return t
	}
	snapped := sc.strictest
	for _, list := range sc.lists {
		if sc.level.Kind == engine.RatioLevel {
			snapped = min(snapped, sc.floor(sc.leastRatio(list, t), sc.level.Strict))
			continue
		}
		for _, size := range list.Sizes {
			snapped = min(snapped, sc.snapShare(list, int64(size), t))
		}
	}
	return max(snapped, t)
}

// spread returns so many distinct levels, or all if there are fewer, spread evenly from one
// to another. It snaps those between, and stops early if poll fails.
func (sc *scale) spread(from, to strictness, steps int, poll func() error) ([]strictness, error) {
	levels := []strictness{from}
	for i := 1; i < steps && levels[len(levels)-1] < to; i++ {
		span, parts := int64(to-from), int64(steps-1)
		if t := from + strictness(span/parts*int64(i)+span%parts*int64(i)/parts); t > levels[len(levels)-1] {
			if err := poll(); err != nil {
				return nil, err
			}
			levels = append(levels, min(sc.snap(t), to))
		}
	}
	// Where levels are uneven, several steps snap to the same. The widest gaps make up for those.
	for before := 0; before < len(levels) && len(levels) < steps; slices.Sort(levels) {
		before = len(levels)
		gaps := make([][2]strictness, before-1)
		for i := range gaps {
			gaps[i] = [2]strictness(levels[i:])
		}
		slices.SortStableFunc(gaps, func(a, b [2]strictness) int { return cmp.Compare(b[1]-b[0], a[1]-a[0]) })
		for _, gap := range gaps {
			if err := poll(); err != nil {
				return nil, err
			}
			if t, ok := sc.between(gap[0], gap[1]); ok && len(levels) < steps {
				levels = append(levels, t)
			}
		}
	}
	return levels, nil
}

// between returns a snapped level near the middle of one level and a stricter one, if
// any lies between them.
func (sc *scale) between(from, to strictness) (t strictness, ok bool) {
	// The middle may be no different from the end, as where both are past what any counts meet.
	for half := (to - from) / 2; half > 0; half /= 2 {
		if t = sc.snap(from + half); t < to {
			return t, true
		} else if half == (to-from)/2 && sc.snap(from+1) >= to {
			break
		}
	}
	return 0, false
}
