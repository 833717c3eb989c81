package report

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// proposal is the one set of weights that a page puts forward.
type proposal struct {
	engine.Answer
	// step is what the weights are multiples of, or 0 if no round weights will do.
	step float64
	// isShort says that they only come closest to passing. They then reach a level, and isProvedBest
	// says that no weights reach a stricter one.
	isShort      bool
	level        float64
	isProvedBest bool
}

// sameLevel is the gap within which two levels are one, since a level has 9 decimals.
const sameLevel = 2e-9

// publishableSteps returns the steps to try, from the coarsest. Those of a scorecard of ten points
// or more start with whole points, and those of shares with whole percentages.
func publishableSteps(total float64) (steps []float64) {
	const tries, leastForWholePoints, leastSteps = 3, 10, 20
	power := 0
	if total < leastForWholePoints {
		power = int(math.Floor(math.Log10(cmp.Or(total, 1) / leastSteps)))
	}
	for i := range tries {
		step, _ := strconv.ParseFloat(fmt.Sprintf("1e%d", power-i), 64)
		steps = append(steps, step)
	}
	return steps
}

// stepInWords says how round some weights are, after a space. It is "" for a step of 0.
func (f *facts) stepInWords(step float64) string {
	switch {
	case step == 0:
		return ""
	case f.isInPoints() && step == 1:
		return " in whole points"
	case f.isInPoints():
		return " in steps of " + prose.Exact(step) + " points"
	case step == 0.01:
		return " in whole percentages"
	}
	return " in steps of " + prose.Significant(100*step, 6) + "%"
}

// roundStep returns the step of the proposal. With none, it is 1 for a scorecard in whole points, and else 0.
func (g gatherer) roundStep() float64 {
	if g.proposal != nil {
		return g.proposal.step
	}
	if _, refusal := g.index.WithStep(1); refusal == nil && publishableSteps(g.index.Total())[0] == 1 {
		return 1
	}
	return 0
}

// eachStep calls try with the index in each publishable step that divides the total, until it is done.
func (g gatherer) eachStep(try func(inSteps *engine.Index, step float64) (isDone bool, err error)) error {
	for _, step := range publishableSteps(g.index.Total()) {
		inSteps, refusal := g.index.WithStep(step)
		if refusal != nil {
			continue
		}
		if isDone, err := try(inSteps, step); isDone || err != nil {
			return err
		}
	}
	return nil
}

// findProposal looks for weights to put forward, unless the reader has chosen some or needs none.
func (g gatherer) findProposal() (err error) {
	g.nearest, err = g.index.Closest(g.ctx, g.query())
	if err != nil || g.request.Chosen != nil || g.nearest.Status == engine.Unchanged {
		return err
	}
	if g.nearest.Status != engine.Unsatisfiable {
		err = g.findPassing()
	}
	if err != nil || g.proposal != nil || len(g.columns) == 1 {
		return err
	}
	return g.findBest()
}

// findPassing proposes whole points if any pass. Of other steps, it takes a finer one only if
// the coarser leads much further away than the nearest weights are.
func (g gatherer) findPassing() error {
	nearEnough := math.Inf(1)
	if g.nearest.Weights != nil {
		g.proposal = &proposal{Answer: g.nearest}
		nearEnough = 1.1*g.nearest.Angle + 0.03
	}
	least := math.Inf(1)
	return g.eachStep(func(inSteps *engine.Index, step float64) (bool, error) {
		answer, err := inSteps.Closest(g.ctx, g.query())
		if err != nil || answer.Weights == nil {
			return g.nearest.Weights == nil, err
		}
		if answer.Angle < least {
			g.proposal = &proposal{Answer: answer, step: step}
			least = answer.Angle
		}
		return step == 1 || least <= nearEnough, nil
	})
}

// findBest proposes the weights that come closest to passing. They are round if that loses nothing.
func (g gatherer) findBest() (err error) {
	search := g.bestRatio
	if g.hasRatioToRaise() {
		g.proposal, err = search(g.index)
	}
	g.raisesRatio = g.proposal != nil
	if err == nil && !g.raisesRatio { // another rule stands in the way
		search = g.bestLevel
		g.proposal, err = search(g.index)
	}
	if err != nil || g.proposal == nil || g.isCurrent(g.proposal.Weights) {
		return err
	}
	return g.eachStep(func(inSteps *engine.Index, step float64) (bool, error) {
		round, err := search(inSteps)
		if err != nil || round == nil || g.gain(g.proposal.level, round.level) < -sameLevel {
			return false, err
		}
		round.step = step
		round.isProvedBest = g.proposal.isProvedBest
		g.proposal = round
		return true, nil
	})
}

// hasRatioToRaise reports whether some impact ratio binds a group.
func (f *facts) hasRatioToRaise() bool {
	return f.current.hasFinding(func(c engine.Finding) bool { return f.rules[c.Rule].isRatio() && !c.Small })
}

// gain returns how much stricter one level of a short proposal is than another.
func (f *facts) gain(from, to float64) float64 {
	if !f.raisesRatio && f.variedRule().Terms.Lower == nil {
		return from - to
	}
	return to - from
}

// bestRatio returns the weights with the highest impact ratio that meet all else, or nil.
func (g gatherer) bestRatio(ix *engine.Index) (*proposal, error) {
	best, err := ix.Preferred(g.ctx, g.query(), engine.Preference{Goal: engine.BestRatio})
	if err != nil || best.Weights == nil {
		return nil, err
	}
	return &proposal{
		Answer: best.Answer, isShort: best.Status == engine.Short,
		level: best.Achieved, isProvedBest: best.Achievable-best.Achieved <= sameLevel,
	}, nil
}

// bestLevel returns the nearest weights at the strictest level of the varied rule that meet all else, or nil.
func (g gatherer) bestLevel(ix *engine.Index) (*proposal, error) {
	varied := g.variedRule()
	if varied == nil || g.isHuge() {
		return nil, nil
	}
	ends, err := ix.Tradeoff(g.ctx, engine.TradeoffRequest{Query: g.query(), Rule: varied.index, Steps: 2})
	if err != nil {
		return nil, err
	}
	strictest := ends.Points[len(ends.Points)-1]
	if strictest.Weights == nil {
		return nil, nil
	}
	p, err := g.proposalAt(strictest)
	if err != nil || ix != g.index {
		return p, err
	}
	limit, err := ix.Strictest(g.ctx, varied.index, g.query())
	if err == nil && limit.Weights != nil {
		bound, _ := limit.Bound.Float64()
		p.isProvedBest = math.Abs(bound-p.level) <= sameLevel
	}
	return p, err
}

// proposalAt proposes the weights of a level of the trade-off.
func (g gatherer) proposalAt(point engine.TradeoffPoint) (*proposal, error) {
	passes, err := g.index.Check(g.ctx, point.Weights)
	p := &proposal{Answer: point.Answer, isShort: !passes, level: point.Level}
	p.LowerBound = 0 // that of the point is about its level, and not about the rule
	return p, err
}

// isCurrent reports whether some weights are the current ones, on any scale.
func (f *facts) isCurrent(weights []float64) bool {
	const roundingError = 1e-14
	return engine.Angle(weights, f.current.weights) <= roundingError
}

// endTradeoffAtProposal makes the best weights and the strictest level of the trade-off agree. With
// many columns, either search may have got further.
func (g gatherer) endTradeoffAtProposal() (err error) {
	if g.proposal == nil || !g.proposal.isShort || g.tradeoff == nil || !g.isProposalAboutVaried() {
		return nil
	}
	points := g.tradeoff.Points
	end := points[len(points)-1]
	switch gain := g.gain(g.proposal.level, end.Level); {
	case end.Weights != nil && gain > sameLevel:
		g.proposal, err = g.proposalAt(end)
		g.proposal.step = g.tradeoffStep
	case end.Weights == nil || gain < -sameLevel:
		end = engine.TradeoffPoint{Level: g.proposal.level, Answer: g.proposal.Answer, Utility: math.NaN()}
		end.MeanOutcome = math.NaN()
		g.tradeoff.Points = append(points, end)
	}
	return err
}

// isProposalAboutVaried reports whether a short proposal's level is one of the rule that the trade-off varies.
func (f *facts) isProposalAboutVaried() bool {
	varied := f.variedRule()
	return !f.raisesRatio || !f.hasRule(func(r *rule) bool { return r.isRatio() && r != varied })
}
