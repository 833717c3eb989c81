package engine

import (
	"context"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/search"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

type (
	// Obstacle is why no weights satisfy an oracle: its Kind, the Rules to blame, and the [Best] that
	// any weights do. [Words] puts it into a sentence.
	Obstacle = cause.Obstacle
	// ObstacleKind is a kind of reason why an oracle cannot be met.
	ObstacleKind = cause.ObstacleKind
	// Demand is one bound of a Rule on one Group.
	Demand = cause.Demand
	// MarkOffScale is a pass Mark outside the range of all scores, which is from Least to Greatest.
	MarkOffScale = cause.MarkOffScale
)

// The kinds of obstacle. All but the first two are proved.
const (
	NoObstacle       = cause.NoObstacle       // some weights are satisfactory
	Undecided        = cause.Undecided        // none were found, but it is not proved that there are none
	BoundsClash      = cause.BoundsClash      // of two Demands on one group, the lower is above the upper
	GroupSize        = cause.GroupSize        // the group, or the rest of its list, has too few rows for its Demand
	QuotasContradict = cause.QuotasContradict // no K rows at all meet the Demands
	CountOutOfReach  = cause.CountOutOfReach  // no weights bring a group's count past Count, and so to its Demand
	RuleOutOfReach   = cause.RuleOutOfReach   // no weights meet one rule
	ListsClash       = cause.ListsClash       // no weights meet one rule in all its lists at once
	LimitOutOfReach  = cause.LimitOutOfReach  // no weights are within one limit
	LimitsContradict = cause.LimitsContradict // no weights are within several limits
	OneAtATime       = cause.OneAtATime       // weights meet each of two rules, but none meet both
	RulesClash       = cause.RulesClash       // no weights meet several rules together
	NobodyEligible   = cause.NobodyEligible   // a rule needs somebody to be selected from a List with no eligible row
)

// Explain puts [Index.Obstacle] into a sentence.
func (ix *Index) Explain(ctx context.Context) (explanation string, err error) {
	obstacle, err := ix.Obstacle(ctx)
	if err != nil {
		return "", err
	}
	return ix.Words().Obstacle(obstacle), nil
}

// Obstacle returns why no weights satisfy the oracle: which rule cannot be met and how near any
// weights come, or a smallest set of rules that clash. Unless the index has answered [Unsatisfiable]
// already, it first looks for weights with the default effort. The result must not be changed.
func (ix *Index) Obstacle(ctx context.Context) (o Obstacle, err error) {
	var known *Obstacle
	err = ix.serve(func() {
		known = ix.obstacle
		if known == nil {
			o = search.FindObstacle(ctx, ix.solver, ix.rules, ix.unsatisfiable)
		}
	})
	switch {
	case err != nil:
		return Obstacle{}, err
	case known != nil:
		return *known, nil
	case o.Kind == NoObstacle, o.Kind == Undecided, o.Kind == NobodyEligible:
		return o, nil
	}
	err = work.Guard(func() {
		o.Mark = ix.markOffScale(ctx, o.Rules)
		ix.addBest(ctx, &o)
	})
	if err != nil {
		return Obstacle{}, err
	}
	if work.TimeIsUp(ctx) { // with more time it may tell more
		return o, nil
	}
	return o, ix.serve(func() { ix.obstacle = &o })
}

// markOffScale returns the first pass mark of some rules that all rows reach, or none, under any
// weights. A score is a mix of those that the columns give alone, so only those need be tried.
func (ix *Index) markOffScale(ctx context.Context, rules []int) *MarkOffScale {
	for _, number := range rules {
		selection := ix.rules[number].Selection
		if !selection.AtMark() {
			continue
		}
		off := MarkOffScale{Mark: selection.Mark, Least: math.Inf(1), Greatest: math.Inf(-1), Raw: ix.table.IsRaw()}
		all := work.Iota(ix.table.Rows())
		reaching := 0
		for column := range ix.table.Columns() {
			weights := make([]float64, ix.table.Columns())
			weights[column] = ix.table.Total().Sum()
			scoring := rows.NewScoring(ctx, ix.table, weights)
			reaching += len(proof.Select(scoring, selection, all))
			least, greatest := scoring.Range()
			off.Least = min(off.Least, least)
			off.Greatest = max(off.Greatest, greatest)
		}
		off.AllReach = reaching == len(all)*ix.table.Columns()
		if off.AllReach || reaching == 0 {
			return &off
		}
	}
	return nil
}

// addBest finds out how near any weights come to an obstacle's rule, where that tells more.
func (ix *Index) addBest(ctx context.Context, o *Obstacle) {
	blamed := ix.rules[o.Rules[0]]
	hasNamesake := slices.ContainsFunc(ix.rules, func(r *rule.Written) bool {
		return r != blamed && r.Name == blamed.Name
	})
	isOneCount := len(blamed.Census) == 1 && len(blamed.Groups) == 1 && !blamed.IsPrefix()
	switch {
	case len(o.Rules) > 1, o.Mark != nil, o.Kind == BoundsClash, hasNamesake, !blamed.IsBounded(), work.TimeIsUp(ctx):
		return
	case o.Kind == CountOutOfReach && isOneCount: // its Count says it all
		return
	}
	o.Best = ix.bestOfRule(ctx, blamed, nil)
	limits := slices.DeleteFunc(slices.Clone(ix.rules), isAboutRanking)
	if o.Best == nil || len(limits) == 0 {
		return
	}
	within := ix.bestOfRule(ctx, blamed, limits)
	if within != nil && within.Level.Value.Cmp(o.Best.Level.Value) != 0 {
		o.WithinLimits = within
	}
}

// bestOfRule returns how near weights within some limits come to a rule that none meet, or nil
// if that cannot be put as a level. Of two bounds, it varies one and holds the other, if it can.
func (ix *Index) bestOfRule(ctx context.Context, written *rule.Written, limits []*rule.Written) *Best {
	lower, upper := written.Terms, written.Terms
	lower.Upper, lower.StrictUpper = nil, false
	upper.Lower, upper.StrictLower = nil, false
	ways := [][]Terms{{written.Terms}}
	if written.Lower != nil && written.Upper != nil {
		ways = [][]Terms{{lower, upper}, {upper, lower}, {lower}}
	}
	for _, way := range ways {
		var rules []*rule.Written
		for _, terms := range way {
			rules = append(rules, written.WithTerms(terms))
		}
		best := ix.bestShortOfFirst(ctx, append(rules, limits...))
		if best != nil {
			best.OtherBoundHeld = len(way) > 1
			return best
		}
	}
	return nil
}

// bestShortOfFirst returns the strictest level of the first of some rules that weights meet along
// with the others, if any level is met and the rule's own is not.
func (ix *Index) bestShortOfFirst(ctx context.Context, rules []*rule.Written) *Best {
	asWritten := rules[0]
	if _, err := asWritten.Level(); err != nil {
		return nil
	}
	// The level that weights reach is the one that they meet with nothing to spare.
	terms := asWritten.Terms
	terms.StrictLower, terms.StrictUpper = false, false
	rules[0] = asWritten.WithTerms(terms)

	query := NewQuery(ix.equalWeights()...)
	varied := must(ix.underWritten(ctx, rules).withoutStep().vary(ctx, 0, query))
	levels := varied.newSearch()
	// Weights may meet the rule as it is written: where only its tightening for a confidence is out
	// of reach, or where a zero leaves rows for their keys to order, which no proof covers.
	alone := ix.underWritten(ctx, []*rule.Written{asWritten})
	meetsRule := func(weights []float64) bool { return weights != nil && must(alone.Check(ctx, weights)) }
	if t, onScale := varied.scale.Written(); onScale && meetsRule(levels.AnswerAt(t).Weights) {
		return nil
	}
	best := varied.best(levels)
	if best.Weights == nil || meetsRule(best.Weights) {
		return nil
	}
	return &best
}
