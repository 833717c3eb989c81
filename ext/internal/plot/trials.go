package plot

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
)

// Four or more columns have no flat map. So these pictures are rows of cells, each of which
// shows the verdict on one set of weights. A mark lies wholly in the cell of its own weights.

// cellWidth is the least width of a cell, which has room for a mark.
const cellWidth = 16

// cells draws a row of verdicts.
func (c *canvas) cells(verdicts []string, left, span, height float64) (centre func(i int) point) {
	width, y := span/float64(len(verdicts)), c.y
	for i, verdict := range verdicts {
		c.rectangle("cell "+verdict, point{left + width*float64(i) + 0.5, y}, width-1, height)
	}
	return func(i int) point { return point{left + width*(float64(i)+0.5), y + height/2} }
}

func (c *canvas) heading(text string) {
	if !c.isFigure() {
		c.y += 14
		c.paragraph("title", text)
	}
}

// namesWidth returns where the columns' names end, when they stand left of their rows.
func (d *drawing) namesWidth() float64 {
	widest := 0.0
	for _, name := range d.Columns {
		widest = max(widest, widthOf(fit(name, small, d.width/4), small))
	}
	return max(d.left, widest+10)
}

// way draws each weight before and after, and each count on the straight line between them.
func (d *drawing) way() error {
	if !d.isFigure() {
		d.shifts()
	}
	weights := make([][]float64, int(d.span/cellWidth))
	last := len(weights) - 1
	for i := range weights {
		weights[i] = between(d.query, d.answer, float64(i)/float64(last))
	}
	weights[0], weights[last] = d.Query, d.Answer // which scaling could move across a tie
	v, err := surveyOf(d.ctx, d.Subject, weights, min(d.mostCounts, 6))
	if err != nil {
		return err
	}
	v.noteCut(d.canvas)
	d.heading(fmt.Sprintf("In %d equal steps from the query to the answer", last))
	height, width := d.panelHeight(len(v.shown)), d.span/float64(len(weights))
	for _, findings := range v.shown {
		count, ends := drawPanel(d, findings, height, width/2, func() {
			for i, f := range findings {
				d.rectangle("map faint "+map[bool]string{true: passed, false: failed}[f.OK], point{d.left + width*float64(i), d.y}, width, height)
			}
		})
		d.mark(queryMark, ends[0])
		d.mark(answerMark, ends[1])
		d.text(point{ends[0].x + 9, ends[0].y - 6}, "small halo title", strconv.Itoa(count.values[0]))
		d.text(point{ends[1].x - 9, ends[1].y - 6}, "end small halo title", strconv.Itoa(count.values[last]))
		d.y += height
	}
	d.y += 14
	d.text(point{d.left - 6, d.y + 16}, "end small", "all rules")
	centre := d.cells(v.verdicts, d.left, d.span, stripHeight)
	d.mark(queryMark, centre(0))
	d.mark(answerMark, centre(last))
	d.y += stripHeight + 16
	d.text(point{d.left, d.y}, "", d.queryName)
	d.text(point{d.left + d.span, d.y}, "end", d.answerName)
	d.y += 6
	return nil
}

// shifts draws each weight of the query and of the answer.
func (d *drawing) shifts() {
	const rowHeight, values = 22, 140
	d.heading("Each weight, before and after")
	left, greatest := d.namesWidth()+margin, math.Ceil(10*max(slices.Max(d.query), slices.Max(d.answer)))/10
	span := d.width - left - values
	d.y += 8
	for j, name := range d.Columns {
		y := d.y + rowHeight/2
		d.text(point{left - 12, y + 4}, "end small", fit(name, small, d.width/4))
		d.line("grid", point{left, y}, point{left + span, y})
		from, to := point{left + span*d.query[j]/greatest, y}, point{left + span*d.answer[j]/greatest, y}
		d.line("limit", from, to)
		d.mark(queryMark, from)
		d.mark(answerMark, to)
		d.text(point{d.width - margin, y + 4}, "end small", d.weight(d.query[j])+" → "+d.weight(d.answer[j]))
		d.y += rowHeight
	}
	d.line("axis", point{left, d.y}, point{left + span, d.y})
	d.weightAxis(left, span, greatest, d.tick)
}

// surroundings draws the query's counts, and what happens as each of its weights is changed.
func (d *drawing) surroundings() error {
	const rowHeight, values = 22, 50
	v, err := surveyOf(d.ctx, d.Subject, [][]float64{d.Query}, d.mostCounts)
	if err != nil {
		return err
	}
	d.heading("Changing one weight of the query, while the others keep their proportions")
	left, right := d.namesWidth(), d.width-values
	if !d.isFigure() {
		left, right = left+margin, right-margin
	}
	d.y += 8
	for j, name := range d.Columns {
		verdicts := make([]string, int((right-left)/cellWidth))
		own := min(int(d.query[j]*float64(len(verdicts))), len(verdicts)-1)
		for i := range verdicts {
			w := withShare(d.query, j, (float64(i)+math.Sqrt2/3)/float64(len(verdicts)))
			if i == own {
				verdicts[i] = v.verdicts[0]
			} else if _, verdicts[i], err = audit(d.ctx, d.Subject, w); err != nil {
				return err
			}
		}
		at := d.cells(verdicts, left, right-left, rowHeight-4)(own)
		d.mark(queryMark, at)
		d.text(point{left - 8, at.y + 4}, "end small", fit(name, small, d.width/4))
		d.text(point{right + values - 2, at.y + 4}, "end small", d.weight(d.query[j]))
		d.y += rowHeight
	}
	d.weightAxis(left, right-left, 1, d.tick)
	if d.y += 6; !d.isFigure() && v.all > 0 {
		d.standings(v)
	}
	return nil
}

// withShare returns weights in which one has a given share, and the others keep their proportions.
func withShare(weights []float64, j int, share float64) []float64 {
	others := slices.Clone(weights)
	if others[j] = 0; slices.Max(others) == 0 {
		floats.AddConst(1, others)
		others[j] = 0
	}
	others = Shares(others)
	floats.Scale(1-share, others)
	others[j] = share
	return others
}

// standings draws each count of the query against the counts that its rule allows.
func (d *drawing) standings(v survey) {
	const barHeight, values = 14, 200
	v.noteCut(d.canvas)
	d.heading("Each count of the query")
	for _, findings := range v.shown {
		f, span := findings[0], d.width-2*margin-values
		d.y += 22
		d.text(point{margin, d.y}, "small", fit(d.title(f), small, d.width-2*margin))
		d.y += 6
		verdict := map[bool]string{true: "passes", false: "fails"}[f.OK]
		if f.Group != nil {
			x := func(count int) float64 { return margin + span*float64(min(count, f.K))/float64(max(f.K, 1)) }
			if f.AtLeast <= f.AtMost {
				d.rectangle(allowed, point{x(f.AtLeast) - 1, d.y}, x(f.AtMost)-x(f.AtLeast)+2, barHeight)
			}
			d.rectangle("axis", point{margin, d.y}, span, barHeight)
			d.mark(queryMark, point{x(f.Count), d.y + barHeight/2})
			if !f.OK && f.Fewest < f.Most && f.AtLeast <= f.Count && f.Count <= f.AtMost {
				verdict = "fails on ties"
			}
			verdict = fmt.Sprintf("%d of %d: %s", f.Count, f.K, verdict)
		}
		d.text(point{margin + span + 14, d.y + 11}, "small", verdict)
		d.y += barHeight
	}
	d.y += 6
}
