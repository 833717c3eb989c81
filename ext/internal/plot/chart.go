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
	// Rule is the level as it is written. Falling says that lower levels are stricter.
	Rule    float64
	Falling bool
	// Query and Answer are marked, if they are set.
	Query, Answer *Cost
	// Whole says that levels are whole numbers.
	Whole        bool
	Tick         func(level float64) string
	Across, Upon string // the axes' labels
}

// Cost is how many rows a level moves.
type Cost struct {
	Level float64
	Rows  int
}

// Tradeoff returns a chart as a figure, with stricter levels to the right.
func Tradeoff(chart Chart, names Names) Figure {
	const height = 200
	c := newCanvas(figureWidth, 64, 26)
	c.y += 16
	least, greatest, most := chart.Rule, chart.Rule, 1.0
	for _, cost := range chart.Costs {
		least, greatest, most = min(least, cost.Level), max(greatest, cost.Level), max(most, float64(cost.Rows))
	}
	if chart.Answer != nil {
		most = max(most, float64(chart.Answer.Rows))
	}
	room := max(greatest-least, 1e-9) / 25
	least, greatest, most = least-room, greatest+room, most*1.08
	place := func(level, rows float64) point {
		along := (level - least) / (greatest - least)
		if chart.Falling {
			along = 1 - along
		}
		return point{c.left + c.span*along, c.y + height*(1-rows/most)}
	}
	for _, rows := range roundNumbers(0, most, true) {
		y := place(0, rows).y
		c.line("grid", point{c.left, y}, point{c.left + c.span, y})
		c.text(point{c.left - 6, y + 4}, "end small", strconv.Itoa(int(rows)))
	}
	c.line("axis", point{c.left, c.y + height}, point{c.left + c.span, c.y + height})
	last := math.Inf(-1) // where the last label is
	for _, level := range roundNumbers(least, greatest, chart.Whole) {
		at, label := place(level, 0), chart.Tick(level)
		c.line("axis", at, point{at.x, at.y + 4})
		if half := widthOf(label, small) / 2; math.Abs(at.x-last) > 2*half+4 && at.x+half < c.width {
			c.text(point{at.x, at.y + 19}, "mid small", label)
			last = at.x
		}
	}
	rule := place(chart.Rule, 0)
	c.line(bound, rule, point{rule.x, c.y})
	c.text(point{min(rule.x, c.width-30), c.y - 6}, "mid small", "the rule")
	var points []point
	for _, cost := range chart.Costs {
		points = append(points, place(cost.Level, float64(cost.Rows)))
	}
	c.line(curve, points...)
	for _, p := range points {
		c.shape("circle", passed, `cx="%.1f" cy="%.1f" r="3.5"`, p.x, p.y)
	}
	keys := []key{{"a level that was worked out", func(c *canvas, at point) { c.shape("circle", passed, `cx="%.0f" cy="%.0f" r="3.5"`, at.x, at.y) }}}
	for i, cost := range []*Cost{chart.Query, chart.Answer} {
		if class := []string{queryMark, answerMark}[i]; cost != nil {
			c.mark(class, place(cost.Level, float64(cost.Rows)))
			keys = append(keys, keyOf(class, []string{names.Query, names.Answer}[i]))
		}
	}
	c.turned(point{13, c.y + height/2}, -90, chart.Upon)
	c.y += height + 40
	c.text(point{c.left, c.y}, "small", "← looser")
	c.text(point{c.left + c.span, c.y}, "end small", "stricter →")
	c.y += 18
	c.text(point{c.left + c.span/2, c.y}, "mid", chart.Across)
	c.y += 4
	return newFigure(c, "What each level of the rule costs", keys)
}

// roundNumbers returns up to seven evenly spaced round numbers in a range.
func roundNumbers(least, greatest float64, whole bool) (numbers []float64) {
	power := math.Pow(10, math.Floor(math.Log10((greatest-least)/6)))
	steps := []float64{power, 2 * power, 5 * power, 10 * power, 20 * power}
	step := steps[slices.IndexFunc(steps, func(step float64) bool { return 6*step >= greatest-least })]
	if whole {
		step = max(step, 1)
	}
	for i := math.Ceil(least / step); i*step <= greatest; i++ {
		numbers = append(numbers, i*step+0)
	}
	return numbers
}
