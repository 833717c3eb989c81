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
	// lost counts the candidates who lose their place.
	lost int
}

// levelsOf returns the levels that have weights, from the loosest.
func levelsOf(f *facts) (levels []level) {
	if f.tradeoff == nil {
		return nil
	}
	var values []float64
	for _, point := range f.tradeoff.Points {
		if point.Weights != nil {
			levels = append(levels, level{TradeoffPoint: point, lost: f.tradeoff.Selected - point.Kept})
			values = append(values, point.Level)
		}
	}
	for i, label := range f.words.Levels(f.tradeoff.Level, values) {
		levels[i].label = label
	}
	return levels
}

// isFree reports whether the current weights meet the level.
func (l level) isFree() bool { return l.Angle == 0 }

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
	p.note("Each level has the nearest weights found for it.",
		"“Lose their place” counts those of the "+prose.Whole(f.tradeoff.Selected)+" now selected who then are not.",
		"“Score kept” is the new selection’s average score as a share of today’s, both under the current weights.",
		"“Weight moved” is how much of the total goes from some columns to others.")
}

// reachInWords says which levels cost nothing, and which can be met at all.
func reachInWords(f *facts, levels []level) string {
	loosest, strictest := levels[0], levels[len(levels)-1]
	switch {
	case loosest.isFree() && len(levels) == 1:
		return "The current weights already meet " + loosest.label + ", and none were found that meet a stricter level."
	case loosest.isFree():
		return "The current weights meet " + loosest.label + ", so that level or a looser one costs nothing. " +
			"The strictest that any weights were found to meet is " + strictest.label + "."
	}
	reach := "The strictest level that any weights were found to meet is " + strictest.label + "."
	if f.current.hasFinding(func(other engine.Finding) bool { return !other.OK && other.Rule != f.tradeoff.Rule }) {
		return "Those call for a change at every level. " + reach
	}
	return reach
}

func writeLevels(p *page, f *facts, levels []level) {
	p.startTable("levels", headings("Level", "Lose their place", "Score kept", "Weight moved"))
	for _, l := range levels {
		kept := "–"
		if !math.IsNaN(l.Utility) {
			kept = prose.Percent(l.Utility, 1)
		}
		moved := floats.Distance(plot.Shares(l.Weights), f.current.shares, 1) / 2
		p.row(l.label, "", cells(l.lost, kept, prose.Percent(moved, 1)))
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
	if c := f.changeUnder(f.rules[f.tradeoff.Rule]); c != nil && f.other.role == proposed {
		chart.Answer = &plot.Cost{Level: chart.Rule, Rows: c.out.count}
	}
	return chart
}
