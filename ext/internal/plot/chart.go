package plot

import (
	"math"
	"slices"
	"strconv"
)

// Chart is what each level of a rule costs.
type Chart struct {
	// Costs run from the loosest level to the strictest.
	Costs []Cost
	// Rule is the level as it is written.
	Rule float64
	// Query and Answer are marked, if they are set.
	Query, Answer *Cost
	// LowerIsStricter is for an upper bound, and WholeLevels for a count.
	LowerIsStricter, WholeLevels bool
	// Tick writes a level.
	Tick func(level float64) string
	// LevelAxis and CostAxis are the axes' labels.
	LevelAxis, CostAxis string
}

// Cost is how many rows a level moves.
type Cost struct {
	Level float64
	Rows  int
}

const chartHeight = 200

// costAxes place a chart's costs in the picture.
type costAxes struct {
	topLeft         point
	width           float64
	least, greatest float64
	mostRows        float64
	isReversed      bool
}

// axesOf returns axes that have a little room around all that a chart shows.
func (c *canvas) axesOf(chart Chart) costAxes {
	least, greatest := chart.Rule, chart.Rule
	mostRows := 1
	for _, cost := range chart.Costs {
		least = min(least, cost.Level)
		greatest = max(greatest, cost.Level)
		mostRows = max(mostRows, cost.Rows)
	}
	if chart.Answer != nil {
		mostRows = max(mostRows, chart.Answer.Rows)
	}
	room := max(greatest-least, 1e-9) / 25
	return costAxes{
		topLeft: xy(c.left, c.y), width: c.span,
		least: least - room, greatest: greatest + room,
		mostRows: 1.08 * float64(mostRows), isReversed: chart.LowerIsStricter,
	}
}

func (a costAxes) place(cost Cost) point {
	along := (cost.Level - a.least) / (a.greatest - a.least)
	if a.isReversed {
		along = 1 - along
	}
	return a.topLeft.moved(a.width*along, chartHeight*(1-float64(cost.Rows)/a.mostRows))
}

// Tradeoff returns a chart as a figure, with stricter levels to the right.
func Tradeoff(chart Chart, names Names) Figure {
	const leftMargin, rightMargin = 64, 26
	c := newCanvas(figureWidth, leftMargin, rightMargin)
	c.y += 16
	axes := c.axesOf(chart)
	c.drawCostAxes(chart, axes)

	rule := axes.place(Cost{Level: chart.Rule})
	c.line(bound, rule, xy(rule.x, c.y))
	c.text(xy(min(rule.x, c.width-30), c.y-6), "mid small", "the rule")

	var points []point
	for _, cost := range chart.Costs {
		points = append(points, axes.place(cost))
	}
	c.line(curve, points...)
	for _, p := range points {
		c.mark(levelMark, p)
	}
	keys := []key{{class: levelMark, label: "a level that was worked out"}}
	if chart.Query != nil {
		c.mark(queryMark, axes.place(*chart.Query))
		keys = append(keys, key{class: queryMark, label: names.Query})
	}
	if chart.Answer != nil {
		c.mark(answerMark, axes.place(*chart.Answer))
		keys = append(keys, key{class: answerMark, label: names.Answer})
	}

	c.turnedText(xy(13, c.y+chartHeight/2), -90, chart.CostAxis)
	c.y += chartHeight + 40
	c.text(xy(c.left, c.y), "small", "← looser")
	c.text(xy(c.left+c.span, c.y), "end small", "stricter →")
	c.y += 18
	c.text(xy(c.left+c.span/2, c.y), "mid", chart.LevelAxis)
	c.y += 4
	return c.figure("What each level of the rule costs", keys)
}

// drawCostAxes draws the grid and the ticks. It leaves out a label that would touch the last.
func (c *canvas) drawCostAxes(chart Chart, axes costAxes) {
	for _, rows := range roundNumbers(0, axes.mostRows, true) {
		start := xy(c.left, axes.place(Cost{Rows: int(rows)}).y)
		c.line("grid", start, start.moved(c.span, 0))
		c.text(start.moved(-6, 4), "end small", strconv.Itoa(int(rows)))
	}
	c.line("axis", xy(c.left, c.y+chartHeight), xy(c.left+c.span, c.y+chartHeight))
	lastLabel := math.Inf(-1)
	for _, level := range roundNumbers(axes.least, axes.greatest, chart.WholeLevels) {
		at := axes.place(Cost{Level: level})
		c.line("axis", at, at.moved(0, 4))
		label := chart.Tick(level)
		width := widthOf(label, small)
		if math.Abs(at.x-lastLabel) > width+4 && at.x+width/2 < c.width {
			c.text(at.moved(0, 19), "mid small", label)
			lastLabel = at.x
		}
	}
}

// roundNumbers returns up to seven evenly spaced round numbers in a range.
func roundNumbers(least, greatest float64, whole bool) (numbers []float64) {
	const mostSteps = 6
	power := math.Pow(10, math.Floor(math.Log10((greatest-least)/mostSteps)))
	steps := []float64{power, 2 * power, 5 * power, 10 * power, 20 * power}
	step := steps[slices.IndexFunc(steps, func(step float64) bool { return mostSteps*step >= greatest-least })]
	if whole {
		step = max(step, 1)
	}
	for i := math.Ceil(least / step); i*step <= greatest; i++ {
		numbers = append(numbers, i*step+0) // adding 0 turns -0 into 0
	}
	return numbers
}
