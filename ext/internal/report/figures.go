package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

func namesOf(f *facts) plot.Names {
	return plot.Names{Query: "current weights", Answer: f.Sides[len(f.Sides)-1].Name + " weights"}
}

func writeMap(p *page, f *facts) {
	switch columns := len(f.Columns); {
	case columns == 1:
		p.say("There is no map: with one column, all weights give the same ranking.")
		return
	case columns == 2:
		p.say("Each point from left to right is one way to divide the weight between the two columns. The strip shows which of them meet the "+f.theRule()+".",
			either(f.ranks(), "Above it is how the count changes.", ""))
	case columns == 3:
		p.say("Each point of the triangle is one way to divide the weight between the three columns. The nearer it is to a corner, the more that column counts.")
	case f.other() != nil:
		p.say("The weights of " + whole(columns) + " columns do not fit on a flat map. So this goes in equal steps from the current weights to the " +
			f.other().Name + " ones, and tries the " + f.theRule() + " at each step.")
	default:
		p.say("The weights of " + whole(columns) + " columns do not fit on a flat map. So each row changes one weight from 0% to 100%, while the others keep " +
			"their proportions, and tries the " + f.theRule() + " at each step.")
	}
	p.figure(f.Map)
}

// pointsOf returns the levels of the trade-off that have weights.
func pointsOf(f *facts) []engine.TradeoffPoint {
	if f.Curve == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(f.Curve.Points), func(p engine.TradeoffPoint) bool { return p.Weights == nil })
}

func writeCost(p *page, f *facts) {
	if f.CurveTooSlow {
		p.say("This is left out, since it takes long for so many candidates. Whoever keeps the database can work it out with fair_tradeoff.")
		return
	} else if f.Curve == nil {
		p.say("This is left out. It needs a rule with one number to vary: a share, a count or an impact ratio with a single bound.")
		return
	}
	r, level, points := f.Rules[f.Curve.Rule], f.Curve.Level, pointsOf(f)
	if len(points) == 0 {
		p.say("No weights were found at any level of " + f.nameOf(r) + either(len(f.Rules) == 1, ".", ", while the other rules stay as they are."))
		return
	}
	labels, last := levelsInWords(level, points), len(points)-1
	var reach string
	switch meets := points[0].Angle == 0; {
	case meets && last == 0:
		reach = "The current weights already meet " + labels[0] + ", and none were found that meet a stricter level."
	case meets:
		reach = "The current weights meet " + labels[0] + ", so that level or a looser one costs nothing. The strictest that any weights were found to meet is " + labels[last] + "."
	default:
		reach = either(f.hasRule(func(other *rule) bool { return other != r && !other.holds(0) }), "Those call for a change at every level. ", "") +
			"The strictest level that any weights were found to meet is " + labels[last] + "."
	}
	p.say("This varies the "+levelName(level)+" in "+f.nameOf(r)+either(len(f.Rules) == 1, ".", ", while the other rules stay as they are."), reach)
	p.add(`<div class="beside">`)
	if last > 0 {
		p.figure(plot.Tradeoff(chartOf(f, points), namesOf(f)))
	}
	p.add(`<table class="levels"><thead><tr><th scope="col">Level</th><th scope="col">Lose their place</th><th scope="col">Score kept</th><th scope="col">Weight moved</th></tr></thead><tbody>`)
	for i, point := range points {
		p.add(`<tr><th scope="row">%s</th><td>%s</td><td>%s</td><td>%s</td></tr>`, labels[i], f.Curve.Selected-point.Kept,
			either(math.IsNaN(point.Utility), "–", percent(point.Utility, 1)), percent(floats.Distance(plot.Shares(point.Weights), f.current().Shares, 1)/2, 1))
	}
	p.add(`</tbody></table></div>`)
	p.aside("Each level has the nearest weights found for it. “Lose their place” counts those of the " + whole(f.Curve.Selected) + " now selected who then are not. " +
		"“Score kept” is the new selection’s average score as a share of today’s, both under the current weights. " +
		"“Weight moved” is how much of the total goes from some columns to others.")
}

func levelName(l sql.Level) string {
	side := either(l.Upper, "maximum ", "minimum ")
	return side + map[sql.LevelKind]string{
		sql.CountLevel: "count", sql.ShareLevel: "share", sql.RatioLevel: "ratio of rates",
		sql.OffsetLevel: "gap to the group’s own share", sql.FactorLevel: "multiple of the group’s own share",
	}[l.Kind]
}

// levelInWords writes a level with a function that writes numbers.
func levelInWords(l sql.Level, level float64, write func(float64) string) string {
	switch l.Kind {
	case sql.CountLevel:
		return whole(int(math.Round(level)))
	case sql.OffsetLevel:
		return signed(write(100*level)) + "\u00a0pts"
	case sql.FactorLevel:
		return write(level) + "×"
	}
	return write(100*level) + "%"
}

// levelsInWords writes levels with enough decimals to tell them apart. It rounds to the looser side, so
// that each one's weights meet it as it is written.
func levelsInWords(l sql.Level, points []engine.TradeoffPoint) (labels []string) {
	for decimals := either(l.Kind == sql.FactorLevel, 2, 1); ; decimals++ {
		unit, sign := math.Pow10(decimals), either(l.Upper, -1.0, 1)
		labels = labels[:0]
		for _, p := range points {
			labels = append(labels, levelInWords(l, p.Level, func(x float64) string { return fixed(sign*math.Floor(sign*x*unit+1e-9)/unit+0, decimals) }))
		}
		if decimals == 9 || len(slices.Compact(slices.Clone(labels))) == len(labels) {
			return labels
		}
	}
}

func chartOf(f *facts, points []engine.TradeoffPoint) plot.Chart {
	level := f.Curve.Level
	own, _ := level.Value.Float64()
	chart := plot.Chart{
		Rule: min(own, 1e12), Falling: level.Upper, Whole: level.Kind == sql.CountLevel, Across: levelName(level), Upon: "candidates who lose their place",
		Tick: func(x float64) string {
			return levelInWords(level, x, func(x float64) string { return significant(x, 9) })
		},
	}
	for _, p := range points {
		chart.Costs = append(chart.Costs, plot.Cost{Level: p.Level, Rows: f.Curve.Selected - p.Kept})
	}
	if points[0].Angle == 0 {
		chart.Query = &chart.Costs[0]
	}
	for _, c := range f.Changes {
		if f.other().Name == "proposed" && selectionID(c.Rule) == selectionID(f.Rules[f.Curve.Rule]) {
			chart.Answer = &plot.Cost{Level: chart.Rule, Rows: c.Out.Count}
		}
	}
	return chart
}
