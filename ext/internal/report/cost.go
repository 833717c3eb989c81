package report

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// level is a level of the trade-off for which weights were found.
type level struct {
	engine.TradeoffPoint
	label string
	// lost counts the candidates who lose their place, and moved is the share of the weight that changes columns.
	lost  int
	moved float64
}

// levelsOf returns the levels that have weights, from the loosest. Of neighbours that would read
// alike, it keeps the strictest.
func levelsOf(f *facts) (levels []level) {
	if f.tradeoff == nil {
		return nil
	}
	for _, point := range f.tradeoff.Points {
		if point.Weights == nil {
			continue
		}
		l := levelAt(f, point)
		last := len(levels) - 1
		if last >= 0 && l.isFree() == levels[last].isFree() && l.cells(f) == levels[last].cells(f) {
			levels = levels[:last]
		}
		levels = append(levels, l)
	}
	var values []float64
	for _, l := range levels {
		values = append(values, l.Level)
	}
	for i, label := range f.words.Levels(f.tradeoff.Level, values) {
		levels[i].label = label
	}
	return levels
}

// levelAt returns a point as a level. The level of the page's proposal has that proposal's own figures.
func levelAt(f *facts, point engine.TradeoffPoint) level {
	c := f.changeUnder(f.rules[f.tradeoff.Rule])
	if own, isKnown := levelOfProposal(f); isKnown && c != nil && math.Abs(point.Level-own) <= sameLevel {
		if engine.Angle(point.Weights, f.other.weights) > 0 {
			point.Utility = math.NaN()
		}
		point.Answer = f.proposal.Answer
		point.Kept = c.before - c.out.count
		point.Selected = c.after
		point.MeanOutcome = f.other.prediction.MeanOutcome
	}
	moved := floats.Distance(plot.Shares(point.Weights), f.current.shares, 1) / 2
	return level{TradeoffPoint: point, lost: f.tradeoff.Selected - point.Kept, moved: moved}
}

// levelOfProposal returns the level of the varied rule that the other side is put forward for.
func levelOfProposal(f *facts) (value float64, isKnown bool) {
	switch f.last().role {
	case proposed:
		value, _ = f.tradeoff.Level.Value.Float64()
		return value, true
	case best:
		return f.proposal.level, f.isProposalAboutVaried()
	case current, chosen:
	}
	return 0, false
}

// cells returns a level's figures. At a pass mark the number selected takes the place of the score
// kept, which rises where fewer pass.
func (l level) cells(f *facts) markup {
	moved := prose.Percent(l.moved, 1)
	if f.isInPoints() {
		moved = prose.Significant(l.moved*f.definition.Total, 3)
	}
	second := absent
	switch {
	case f.rules[f.tradeoff.Rule].hasMark():
		second = prose.Whole(l.Selected)
	case !math.IsNaN(l.Utility):
		second = prose.Percent(prose.RoundDown(l.Utility, 3), 1)
	}
	if f.outcome == nil {
		return cells(l.lost, second, moved)
	}
	return cells(l.lost, second, moved, meanInWords(f, l.MeanOutcome))
}

// isFree reports whether the current weights meet the level.
func (l level) isFree() bool { return l.Status == engine.Unchanged }

func writeCost(p *page, f *facts) {
	switch {
	case f.tradeoffTooSlow:
		p.say("This is left out, since it takes long for so many candidates.",
			"Whoever keeps the database can work it out with fair_tradeoff.")
		return
	case f.tradeoff == nil:
		p.say("This is left out.",
			"It needs a rule with one number to vary: a share, a count or an impact ratio with a single bound.")
		return
	}
	varied := f.words.Name(f.tradeoff.Rule)
	if f.hasSeveralRules() {
		varied += ", while the other rules stay as they are"
	}
	levels := levelsOf(f)
	if levels == nil {
		p.say("No weights were found at any level of " + varied + ".")
		return
	}
	p.say("This varies the "+f.words.LevelName(f.tradeoff.Level)+" in "+varied+".", reachInWords(f, levels))
	p.add(`<div class="beside">`)
	if len(levels) > 1 {
		p.figure(plot.Tradeoff(chartOf(f, levels), namesInFigures(f)))
	}
	writeLevels(p, f, levels)
	p.add(`</div>`)
	second := "“Score kept” is the new selection’s average score as a share of today’s, " +
		"both under the current weights."
	if f.rules[f.tradeoff.Rule].hasMark() {
		second = "“Selected” counts all who then reach the pass mark."
	}
	p.note("Each level has the nearest weights"+f.stepInWords(f.tradeoffStep)+" that were found for it.",
		"“Lose their place” counts those of the "+prose.Whole(f.tradeoff.Selected)+" now selected who then are not.",
		second, "“"+movedHeading(f)+"” is how much of the total goes from some columns to others.")
}

// reachInWords says which levels cost nothing, and which can be met at all.
func reachInWords(f *facts, levels []level) string {
	loosest, strictest := levels[0], levels[len(levels)-1]
	reach := "The strictest level that any weights" + f.stepInWords(f.tradeoffStep) + " were found to meet is " +
		strictest.label + "."
	switch {
	case loosest.isFree() && len(levels) == 1:
		return "The current weights already meet " + loosest.label + ", and none were found that meet a stricter level."
	case loosest.isFree():
		return "The current weights meet " + loosest.label + ", so that level or a looser one costs nothing. " + reach
	}
	if f.current.hasFinding(func(other engine.Finding) bool { return !other.OK && other.Rule != f.tradeoff.Rule }) {
		return "Those call for a change at every level. " + reach
	}
	return reach
}

func movedHeading(f *facts) string {
	if f.isInPoints() {
		return "Points moved"
	}
	return "Weight moved"
}

func writeLevels(p *page, f *facts, levels []level) {
	second := "Score kept"
	if f.rules[f.tradeoff.Rule].hasMark() {
		second = "Selected"
	}
	head := headings("Level", "Lose their place", second, movedHeading(f))
	if f.outcome != nil {
		head += headings("Average outcome")
	}
	p.startTable("levels", head)
	for _, l := range levels {
		p.row(l.label, "", l.cells(f))
	}
	p.endTable()
}

func chartOf(f *facts, levels []level) plot.Chart {
	const greatestDrawn = 1e12 // a count may be written with any number of digits
	written := f.tradeoff.Level
	own, _ := written.Value.Float64()
	chart := plot.Chart{
		Rule:            min(own, greatestDrawn),
		LowerIsStricter: written.Upper,
		WholeLevels:     written.Kind == engine.CountLevel,
		Tick:            func(value float64) string { return f.words.Level(written, value) },
		LevelAxis:       f.words.LevelName(written),
		CostAxis:        "candidates who lose their place",
	}
	for _, l := range levels {
		chart.Costs = append(chart.Costs, plot.Cost{Level: l.Level, Rows: l.lost})
	}
	if levels[0].isFree() {
		chart.Query = &chart.Costs[0]
	}
	reached, isKnown := levelOfProposal(f)
	if c := f.changeUnder(f.rules[f.tradeoff.Rule]); c != nil && isKnown {
		chart.Answer = &plot.Cost{Level: min(reached, greatestDrawn), Rows: c.out.count}
	}
	return chart
}
