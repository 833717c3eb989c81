package engine

import (
	"context"
	"errors"
	"math"
	"math/big"
	"slices"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/level"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// ratioGoal is [BestRatio]. A level is a ratio times unit, which all impact ratios must reach.
type ratioGoal struct {
	ctx  context.Context
	ix   *Index
	unit int64
	// dropsBounds says that the level takes the place of the rules' own bounds.
	dropsBounds bool
	// gauge has the impact ratios alone, with a bound of 0.
	gauge *Index
}

func isRatio(r rule.Rule) bool { return r.Kind == rule.Ratio }

// checkHasRatio refuses an oracle that has no impact ratio to raise.
func (ix *Index) checkHasRatio() error {
	oracle := ix.solver.Oracle()
	switch {
	case !slices.ContainsFunc(ix.rules, func(r *rule.Written) bool { return r.Measure == MeasureImpactRatio }):
		return errors.New("best_ratio needs an impact ratio to raise, and the oracle has none: " +
			"add a rule such as impact_ratio(EACH sex) >= 0.8 IN TOP 100")
	case slices.ContainsFunc(oracle.Rules, isRatio):
	case !slices.ContainsFunc(oracle.Settled, func(s rule.Settled) bool { return isRatio(s.Rule) }):
		return errors.New("best_ratio has no ratio to raise, since no impact_ratio binds any group: " +
			"lower min_group, or compare larger groups")
	}
	return nil
}

func (ix *Index) newRatioGoal(ctx context.Context) *ratioGoal {
	g := &ratioGoal{ctx: ctx, ix: ix, unit: math.MaxInt64}
	for _, r := range ix.rules {
		if r.Measure == MeasureImpactRatio {
			g.unit = min(g.unit, level.RatioUnit(r))
		}
	}
	g.gauge = g.aloneAt(0)
	return g
}

// bestRatioShort returns the best weights without the ratios' own bounds, given an answer that has no weights.
func (ix *Index) bestRatioShort(ctx context.Context, query Query, none Answer) attainment {
	g := ix.newRatioGoal(ctx)
	g.dropsBounds = true
	nearest := must(g.indexAt(0).Closest(ctx, query))
	if nearest.Weights == nil {
		return attainment{}
	}
	p := ix.newPursuit(ctx, query, g, nearest)
	// What is proved of the oracle holds at each level that meets all its bounds.
	if t := g.pastOwnBounds(); t <= g.levels().Strictest {
		p.search.Add(t, answerForLevel(none))
	}
	best := p.run()
	judge := ix.underCompiled(ix.rules, ix.solver.Oracle())
	if !must(judge.Check(ctx, best.Weights)) || !must(judge.Check(ctx, level.Printed(best.Weights))) {
		best.Status = Short
	}
	return best
}

// pastOwnBounds returns the loosest level that is at least as strict as all the ratios' own bounds.
func (g *ratioGoal) pastOwnBounds() (t level.Strictness) {
	for _, r := range g.ix.solver.Oracle().Rules {
		if !isRatio(r) {
			continue
		}
		if r.Lower.Strict && !r.AtMark() && r.Census.Ungrouped > 0 {
			return g.levels().Strictest + 1 // a top with nobody of any group fails this bound, and meets all levels
		}
		own := g.levelOf(r.Lower.Value)
		if r.Lower.Strict || g.ratioAt(own).Cmp(r.Lower.Value) < 0 {
			own++
		}
		t = max(t, own)
	}
	return t
}

func (g *ratioGoal) levels() level.Range { return level.Range{Strictest: level.Strictness(g.unit)} }

func (g *ratioGoal) ratioAt(t level.Strictness) *big.Rat { return big.NewRat(int64(t), g.unit) }

// levelOf returns the strictest level that a ratio meets.
func (g *ratioGoal) levelOf(ratio *big.Rat) level.Strictness {
	t := new(big.Int).Mul(ratio.Num(), big.NewInt(g.unit))
	return level.Strictness(t.Div(t, ratio.Denom()).Int64())
}

func (g *ratioGoal) indexAt(t level.Strictness) *Index {
	work.Poll(g.ctx)
	oracle := g.ix.solver.Oracle()
	own := oracle.Rules
	oracle.Rules = nil
	wanted := g.ratioAt(t)
	for _, r := range own {
		if isRatio(r) && (g.dropsBounds || wanted.Cmp(r.Lower.Value) > 0) {
			if r.Lower.Strict && !g.dropsBounds {
				oracle.Rules = append(oracle.Rules, r) // it also refuses a top with nobody of any group
			}
			r.Lower = rule.Fraction{Value: wanted}
		}
		oracle.Rules = append(oracle.Rules, r)
	}
	return g.ix.underCompiled(g.ix.rules, oracle)
}

// aloneAt returns an index of only the impact ratios, at a level.
func (g *ratioGoal) aloneAt(t level.Strictness) *Index {
	oracle := rule.Oracle{AnyTies: g.ix.solver.Oracle().AnyTies}
	for _, r := range g.ix.solver.Oracle().Rules {
		if isRatio(r) {
			r.Lower = rule.Fraction{Value: g.ratioAt(t)}
			oracle.Rules = append(oracle.Rules, r)
		}
	}
	return g.ix.underCompiled(nil, oracle)
}

// measure returns a value of NaN for weights that select nobody at a pass mark.
func (g *ratioGoal) measure(weights []float64) merit {
	var lists []level.Rates
	var last Finding
	isInDoubt := false
	for i, f := range must(g.gauge.Audit(g.ctx, weights)) {
		if !f.OK {
			return merit{value: math.NaN(), level: -1}
		}
		if i == 0 || f.Rule != last.Rule || f.List != last.List {
			lists = append(lists, nil)
		}
		lists[len(lists)-1] = append(lists[len(lists)-1], level.Rate{Fewest: f.Fewest, Most: f.Most, Size: f.Size})
		isInDoubt = isInDoubt || f.Fewest < f.Most
		last = f
	}
	ratio := level.LowestRatio(lists)
	t := g.levelOf(ratio)
	// No one order of the ties need give one group its fewest and another its most.
	fails := func(past int) bool { return !must(g.aloneAt(t+1+level.Strictness(past)).Check(g.ctx, weights)) }
	if above := int(g.levels().Strictest - t); isInDoubt && above > 0 && !fails(0) {
		t += 1 + level.Strictness(sort.Search(above-1, func(past int) bool { return fails(past + 1) }))
		ratio = level.RatioBelow(g.ctx, lists, g.ratioAt(t+1))
	}
	value, _ := ratio.Float64()
	return merit{value: value, level: t}
}

func (g *ratioGoal) bound(t level.Strictness, found merit) float64 {
	var lists []level.Rates
	for _, r := range g.gauge.solver.Oracle().Rules {
		list := r.Census.Binding()
		var rates level.Rates
		for i, size := range list.Sizes {
			most := list.RankedSize(i)
			if !r.AtMark() {
				most = min(most, r.K)
			}
			rates = append(rates, level.Rate{Most: most, Size: size})
		}
		lists = append(lists, rates)
	}
	highest, _ := level.RatioBelow(g.ctx, lists, g.ratioAt(t+1)).Float64()
	return max(highest, found.value)
}
