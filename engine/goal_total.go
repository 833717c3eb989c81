package engine

import (
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/level"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// addedRule is a goal's own rule, beside those of an index, with any lower bound.
type addedRule struct {
	ctx context.Context
	// own is the index, and shared the same with the rule, whose merged rows serve all bounds.
	own, shared *Index
	written     *rule.Written
	// gauge has the rule alone.
	gauge *Index
}

// addRule takes a requirement with no bounds.
func (ix *Index) addRule(ctx context.Context, r Requirement) addedRule {
	written := must(countRules(ix.table, []Rule{r}, len(ix.rules), func() { work.Poll(ctx) }))[0]
	added := addedRule{ctx: ctx, own: ix, shared: ix, written: written}
	added.shared = added.from(nil)
	added.gauge = added.shared.underWritten(ctx, []*rule.Written{written})
	return added
}

// from returns the index with the rule, under a lower bound. The index's own rules stay as they are
// compiled, which may be in a stricter form.
func (a addedRule) from(lower *Bound) *Index {
	terms := a.written.Terms
	terms.Lower = lower
	bounded := a.written.WithTerms(terms)
	oracle := a.own.solver.Oracle()
	compiled := must(rule.Compile([]*rule.Written{bounded}, oracle.AnyTies, func() { work.Poll(a.ctx) }))
	oracle.Rules = slices.Concat(oracle.Rules, compiled.Rules)
	return a.shared.underCompiled(append(slices.Clip(a.own.rules), bounded), oracle)
}

// audit returns the rule's one finding on some weights.
func (a addedRule) audit(weights []float64) Finding { return must(a.gauge.Audit(a.ctx, weights))[0] }

// overSelection returns a requirement with no groups, values or bounds, about all that the first rule
// about the ranking selects. It also returns what some weights select there.
func (ix *Index) overSelection(ctx context.Context, weights []float64) (r Requirement, selected []int32) {
	first := must(ix.SelectingRule())
	sel := must(ix.selector(first))
	of := ix.rules[first]
	r.Selection = of.Selection
	r.Selection.EveryPrefix = false
	for i, list := range of.Census {
		if list.Members == nil || list.Ranked() > 0 { // any other selects nobody
			r.Lists = append(r.Lists, of.Lists[i:min(i+1, len(of.Lists))]...)
			r.Tops = append(r.Tops, of.Tops[min(i, len(of.Tops)):min(i+1, len(of.Tops))]...)
		}
	}
	return r, sel.all(rows.NewScoring(ctx, ix.table, weights))
}

// movesGoal is [FewestMoves]. A level is a number of moves, negated.
//
// Its rule counts the rows that the query selects. At a pass mark, or over several lists, it adds up 1 for
// each of those and -1 for any other, which comes to the query's own rows less the moves.
type movesGoal struct {
	addedRule
	// selected counts the query's own rows.
	selected int
	// stride is the moves in a level: 2 in a top, where one row leaves for each that enters.
	stride int
}

func (ix *Index) newMovesGoal(ctx context.Context, query []float64) *movesGoal {
	r, own := ix.overSelection(ctx, query)
	r.Name = "the rows that the query selects"
	g := &movesGoal{selected: len(own), stride: 2}
	if r.Selection.AtMark() {
		g.stride = 1
	}
	if len(r.Lists) <= 1 && !r.Selection.AtMark() {
		slices.Sort(own)
		r.Measure = MeasureCount
		r.Groups = []*Group{{Name: r.Name, Rows: own}}
	} else {
		r.Measure = MeasureSum
		r.Pooled = true
		r.Values = slices.Repeat([]float64{-1}, ix.table.Candidates())
		for _, row := range own {
			r.Values[row] = 1
		}
	}
	g.addedRule = ix.addRule(ctx, r)
	return g
}

func (g *movesGoal) levels() level.Range {
	return level.Range{Loosest: level.Strictness(-g.own.table.Rows())}
}

func (g *movesGoal) indexAt(t level.Strictness) *Index {
	if g.written.Measure == MeasureCount {
		return g.from(&Bound{Rows: big.NewRat(int64(g.selected)+int64(t), 1)})
	}
	return g.from(&Bound{Value: big.NewRat(int64(g.selected)+int64(g.stride)*int64(t), 1)})
}

func (g *movesGoal) measure(weights []float64) merit {
	f := g.audit(weights)
	moves := 2 * (g.selected - f.Fewest)
	if f.Total != nil {
		moves = g.selected - int(math.Round(f.Total.Least))
	}
	return merit{value: float64(moves), level: level.Strictness(-moves / g.stride)}
}

func (g *movesGoal) bound(t level.Strictness, found merit) float64 {
	return min(float64(-int(t)*g.stride), found.value)
}

// outcomeGoal is [BestOutcome]. A level is a floor on the mean, in steps. The loosest asks nothing, and
// so admits weights that select no known outcome.
type outcomeGoal struct {
	addedRule
	// sign is -1 where lower is better. The rule's values are the outcomes times that.
	sign float64
	// step is a power of two, and least and greatest are the extremes of the ranked rows' values.
	step, least, greatest float64
}

// An outcome's step is so many binary places under the size of the values.
const (
	// typicalPlaces is for those that the query selects. It leaves a step just over [TotalTolerance].
	typicalPlaces = 39
	// largestPlaces is for the largest. It keeps each level's floor exact.
	largestPlaces = 52
)

// newOutcomeGoal takes an outcome that is known for some ranked row.
func (ix *Index) newOutcomeGoal(ctx context.Context, query []float64, outcome *Outcome) *outcomeGoal {
	r, own := ix.overSelection(ctx, query)
	g := &outcomeGoal{sign: outcome.sign(), least: math.Inf(1), greatest: math.Inf(-1)}
	r.Name = "the mean outcome"
	r.Measure = MeasureMean
	r.Pooled = true
	r.Values = make([]float64, len(outcome.Values))
	for row, v := range outcome.Values {
		r.Values[row] = g.sign * v
		if row < ix.table.Rows() && !math.IsNaN(v) {
			g.least = min(g.least, r.Values[row])
			g.greatest = max(g.greatest, r.Values[row])
		}
	}
	var sizes rows.Sum
	for _, row := range own {
		sizes.Add(math.Abs(r.Values[row]))
	}
	typical := sizes.Value() / float64(max(sizes.Known, 1))
	largest := max(-g.least, g.greatest)
	_, exponent := math.Frexp(max(math.Ldexp(typical, -typicalPlaces), math.Ldexp(largest, -largestPlaces)))
	g.step = math.Ldexp(1, exponent)
	if largest < 1e-300 { // a smaller step would vanish
		g.step = math.SmallestNonzeroFloat64 * (1 << 26)
	}
	g.addedRule = ix.addRule(ctx, r)
	return g
}

// levelOf returns the strictest level that a mean of the rule's values meets.
func (g *outcomeGoal) levelOf(mean float64) level.Strictness {
	return level.Strictness(math.Floor(min(max(mean, g.least), g.greatest) / g.step))
}

func (g *outcomeGoal) levels() level.Range {
	return level.Range{Loosest: g.levelOf(g.least) - 1, Strictest: g.levelOf(g.greatest)}
}

func (g *outcomeGoal) indexAt(t level.Strictness) *Index {
	if t == g.levels().Loosest {
		return g.own.underCompiled(g.own.rules, g.own.solver.Oracle())
	}
	return g.from(&Bound{Value: new(big.Rat).SetFloat64(float64(t) * g.step)})
}

// measure returns a value of NaN for weights that may select no known outcome.
func (g *outcomeGoal) measure(weights []float64) merit {
	total := g.audit(weights).Total
	if total.MayBeUnknown() {
		return merit{value: math.NaN(), level: g.levels().Loosest}
	}
	// A mean also meets a floor that is within the tolerance above it.
	reach := total.Least + 0.9*TotalTolerance*math.Abs(total.Least)
	return merit{value: g.sign*total.Least + 0, level: g.levelOf(reach)} // adding 0 turns -0 into 0
}

// bound takes means that are within a step, or a rule's tolerance, of each other as equal.
func (g *outcomeGoal) bound(t level.Strictness, found merit) float64 {
	ceiling := min(float64(t+1)*g.step, g.greatest)
	isClosed := ceiling-g.sign*found.value <= 2*g.step+2*TotalTolerance*math.Abs(found.value)
	if isClosed || t <= found.level {
		return found.value
	}
	return g.sign*ceiling + 0
}
