package forecast

import (
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Plan says what to ask of today's rows, for a confidence.
//
// The needed margin is right for a table taken at random. But where few tables reach that margin, those
// that do are lucky, and their answers fall short. So the plan also looks at the best margin that any
// weights reach today. doc.go gives the reasons, and docs/figures.md what is delivered.
type Plan struct {
	// Margins are to be asked for in turn, until one has an answer. They fall, and the last is the needed one.
	Margins []float64
	// BarelyWithinReach says that today's rows may allow the confidence by luck alone.
	BarelyWithinReach bool
	// NoRoom says that the rules leave so little room for a margin that an answer must show its chance.
	NoRoom bool
}

const (
	// rungsPerDeviation is how finely the best margin is measured.
	rungsPerDeviation = 4
	// luckyDeviations is how much of today's best margin may be luck: one table in 40 has more.
	luckyDeviations = 2
	// roomyMargin is the margin that a range must leave, for its far end not to matter at its near end.
	roomyMargin = 3
)

// Plan returns the plan for a confidence. A higher one never starts from a lower margin.
func (t *Trial) Plan(ctx context.Context, confidence float64) Plan {
	needed := t.Needed(confidence)
	rung := t.rung()
	// At the safe rung, the best weights have the margin that one table's luck calls for, even after
	// all of today's that may be luck is taken off.
	oneTable := t.luck.drop(confidence) / math.Sqrt2
	first := int(needed / rung)
	safe := max(int(math.Round(oneTable/rung+luckyDeviations*rungsPerDeviation)), first+1)
	best := t.bestRung(ctx, first, 2*safe-first)

	// Up to the safe rung, the answer takes all the margin that there is. Past it, luck is less and less
	// likely to be why there is an answer, and the margin falls back to the needed one.
	var plan Plan
	asked := min(best, 2*safe-best)
	for fall := 1; asked > first; fall *= 2 {
		plan.Margins = append(plan.Margins, float64(asked)*rung)
		asked -= fall
	}
	plan.Margins = append(plan.Margins, needed)
	plan.NoRoom = best < safe || t.hasNarrowRange() || t.model.hasRuleWithoutMargin()
	if best < safe {
		// Where the counts themselves end the climb, the best margin says nothing about luck.
		isCapped := t.Form(float64(best+1) * rung).IsImpossible()
		plan.BarelyWithinReach = !isCapped || !t.mostHalvesReach(ctx, needed)
	}
	return plan
}

// rung returns the step in which margins are tried. It is a part of the deviation of a table's margin,
// which is under 1 where that is the least of many slacks.
func (t *Trial) rung() float64 {
	const chance, leastDeviation = 0.9, 0.25
	deviation := t.luck.drop(chance) / (math.Sqrt2 * distuv.UnitNormal.Quantile(chance))
	return max(deviation, leastDeviation) / rungsPerDeviation
}

// bestRung returns the highest rung up to last whose margin some weights were found to have, or else first.
func (t *Trial) bestRung(ctx context.Context, first, last int) int {
	if t.reaches(ctx, last) {
		return last
	}
	return first + sort.Search(last-first-1, func(i int) bool { return !t.reaches(ctx, first+i+1) })
}

func (t *Trial) reaches(ctx context.Context, rung int) bool {
	reached, known := t.reached[rung]
	if !known {
		form := t.Form(float64(rung) * t.rung())
		reached = form.Tightenings == nil || !form.IsImpossible() && t.sketch(ctx, form.Oracle) != nil
		t.reached[rung] = reached
	}
	return reached
}

// hasNarrowRange reports whether a rule has two bounds that are close together, beside the luck of a draw.
func (t *Trial) hasNarrowRange() bool {
	for _, c := range t.model.cuts {
		for i := c.first; i < c.end; i++ {
			if slices.Contains(t.luck.deviations[i][:], 0) {
				continue
			}
			if _, change, _ := t.tighten(&c, i, roomyMargin); change.Impossible {
				return true
			}
		}
	}
	return false
}

// hasRuleWithoutMargin reports whether a rule that takes no margin today could fail on another table.
func (m *Model) hasRuleWithoutMargin() bool {
	return m.oracle.Settled != nil || slices.ContainsFunc(m.rules, func(r rule.Rule) bool { return r.Small })
}

// mostHalvesReach reports whether all halves of the rows, or all but one, have weights with a margin.
// Then it takes no lucky table to have some.
func (t *Trial) mostHalvesReach(ctx context.Context, margin float64) bool {
	if t.Form(margin).IsImpossible() {
		return false
	}
	misses := 0
	for _, weights := range t.searchHalves(ctx, margin) {
		if weights == nil {
			misses++
		}
		if misses > 1 {
			return false
		}
	}
	return true
}
