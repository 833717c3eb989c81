package plot

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// Four or more columns have no flat map. So these pictures are rows of cells, each of which
// shows the verdict on one set of weights. A mark lies wholly in the cell of its own weights.

const (
	// cellWidth is the least width of a cell, which has room for a mark.
	cellWidth = 16
	// rowHeight is that of a row about one column.
	rowHeight = 22
)

// drawCells draws a row of verdicts, and returns the centre of each.
func (c *canvas) drawCells(verdicts []string, left, span, height float64) (centres []point) {
	width := span / float64(len(verdicts))
	for i, verdict := range verdicts {
		corner := xy(left+width*float64(i), c.y)
		c.rectangle("cell "+verdict, corner.moved(0.5, 0), width-1, height)
		centres = append(centres, corner.moved(width/2, height/2))
	}
	return centres
}

// shortName returns a column's name, cut to fit to the left of its row.
func (d *drawing) shortName(column int) string { return fit(d.columns[column], small, d.width/4) }

// namesWidth returns where the rows start, to the right of the columns' names.
func (d *drawing) namesWidth() float64 {
	widest := 0.0
	for j := range d.columns {
		widest = max(widest, widthOf(d.shortName(j), small))
	}
	return max(d.left, widest+10)
}

// drawPath draws each weight before and after, and each count on the straight line between them.
func (d *drawing) drawPath() error {
	const mostCounts = 6
	if !d.isFigure() {
		d.drawShifts()
	}
	steps := int(d.span/cellWidth) - 1
	weights := [][]float64{d.query.weights}
	for i := 1; i < steps; i++ {
		shares := between(d.query.shares, d.answer.shares, float64(i)/float64(steps))
		weights = append(weights, d.index.InPoints(shares))
	}
	weights = append(weights, d.answer.weights)
	v, err := d.survey(weights, min(d.mostCounts, mostCounts))
	if err != nil {
		return err
	}
	d.noteCounts(v)
	d.heading(fmt.Sprintf("In %d equal steps from the query to the answer", steps))
	for _, findings := range v.shown {
		d.drawCountOnPath(findings, d.panelHeight(len(v.shown)))
	}
	d.y += 14
	d.text(xy(d.left-6, d.y+16), "end small", "all rules")
	centres := d.drawCells(v.verdicts, d.left, d.span, stripHeight)
	d.mark(queryMark, centres[0])
	d.mark(answerMark, centres[steps])
	d.y += stripHeight + 16
	d.text(xy(d.left, d.y), "", d.queryName)
	d.text(xy(d.left+d.span, d.y), "end", d.answerName)
	d.y += 6
	return nil
}

// drawCountOnPath draws one count over its own verdicts, with its value at each end.
func (d *drawing) drawCountOnPath(findings series, height float64) {
	width := d.span / float64(len(findings))
	p, f := d.drawPanel(findings, height, width/2, func() {
		for i, finding := range findings {
			d.rectangle("map faint "+verdictClass(finding.OK), xy(d.left+width*float64(i), d.y), width, height)
		}
	})
	last := len(findings) - 1
	start, end := f.place(0, p.count[0]), f.place(last, p.count[last])
	if !math.IsNaN(p.count[0]) {
		d.mark(queryMark, start)
		d.text(start.moved(9, -6), "small halo title", figure(p.count[0], 6))
	}
	if !math.IsNaN(p.count[last]) {
		d.mark(answerMark, end)
		d.text(end.moved(-9, -6), "end small halo title", figure(p.count[last], 6))
	}
	d.y += height
}

// drawShifts draws each weight of the query and of the answer.
func (d *drawing) drawShifts() {
	const valuesWidth = 140
	d.heading("Each weight, before and after")
	before, after := d.query.shares, d.answer.shares
	greatest := math.Ceil(10*max(slices.Max(before), slices.Max(after))) / 10
	left := d.namesWidth() + margin
	span := d.width - left - valuesWidth
	d.y += 8
	for j := range d.columns {
		start := xy(left, d.y+rowHeight/2)
		from, to := start.moved(span*before[j]/greatest, 0), start.moved(span*after[j]/greatest, 0)
		d.text(start.moved(-12, 4), "end small", d.shortName(j))
		d.line("grid", start, start.moved(span, 0))
		d.line("limit", from, to)
		d.mark(queryMark, from)
		d.mark(answerMark, to)
		d.text(xy(d.width-margin, start.y+4), "end small", d.weight(before[j])+" → "+d.weight(after[j]))
		d.y += rowHeight
	}
	d.line("axis", xy(left, d.y), xy(left+span, d.y))
	d.weightAxis(left, span, greatest, d.tick)
}

// drawSurroundings draws what happens as each of the query's weights is changed, and its counts.
func (d *drawing) drawSurroundings() error {
	const valuesWidth = 50
	v, err := d.survey([][]float64{d.query.weights}, d.mostCounts)
	if err != nil {
		return err
	}
	d.heading("Changing one weight of the query, while the others keep their proportions")
	left, right := d.namesWidth(), d.width-valuesWidth
	if !d.isFigure() {
		left += margin
		right -= margin
	}
	cells := int((right - left) / cellWidth)
	d.y += 8
	for j, share := range d.query.shares {
		verdicts, err := d.verdictsAlong(j, cells)
		if err != nil {
			return err
		}
		own := min(int(share*float64(cells)), cells-1)
		verdicts[own] = v.verdicts[0]
		at := d.drawCells(verdicts, left, right-left, rowHeight-4)[own]
		d.mark(queryMark, at)
		d.text(xy(left-8, at.y+4), "end small", d.shortName(j))
		d.text(xy(right+valuesWidth-2, at.y+4), "end small", d.weight(share))
		d.y += rowHeight
	}
	d.weightAxis(left, right-left, 1, d.tick)
	d.y += 6
	if !d.isFigure() && v.all > 0 {
		d.drawStandings(v)
	}
	return nil
}

// verdictsAlong tries the query with one weight at each of so many steps from 0 to 1.
func (d *drawing) verdictsAlong(column, steps int) (verdicts []string, err error) {
	for i := range steps {
		shares := withShare(d.query.shares, column, (float64(i)+offCentre)/float64(steps))
		_, verdict, err := d.audit(d.index.InPoints(shares))
		if err != nil {
			return nil, err
		}
		verdicts = append(verdicts, verdict)
	}
	return verdicts, nil
}

// withShare returns weights in which one has a given share, and the others keep their proportions.
// If those are all 0, they become equal.
func withShare(weights []float64, column int, share float64) []float64 {
	changed := slices.Clone(weights)
	changed[column] = 0
	if slices.Max(changed) == 0 {
		floats.AddConst(1, changed)
		changed[column] = 0
	}
	changed = Shares(changed)
	floats.Scale(1-share, changed)
	changed[column] = share
	return changed
}

// drawStandings draws each count of the query against the counts that its rule allows.
func (d *drawing) drawStandings(v survey) {
	const barHeight, valuesWidth = 14, 200
	span := d.width - 2*margin - valuesWidth
	d.noteCounts(v)
	d.heading("Each count of the query")
	for _, findings := range v.shown {
		f := findings[0]
		d.y += 22
		d.text(xy(margin, d.y), "small", fit(d.title(f), small, d.width-2*margin))
		d.y += 6
		if f.Group != nil {
			d.drawGauge(f, span, barHeight)
		}
		d.text(xy(margin+span+14, d.y+11), "small", d.words.Standing(f))
		d.y += barHeight
	}
	d.y += 6
}

// drawGauge draws a finding's count on a bar from 0 to all the selected rows.
func (c *canvas) drawGauge(f engine.Finding, span, height float64) {
	x := func(count int) float64 { return margin + span*float64(min(count, f.K))/float64(max(f.K, 1)) }
	if f.Needed <= f.AtMost {
		c.rectangle(allowed, xy(x(f.Needed)-1, c.y), x(f.AtMost)-x(f.Needed)+2, height)
	}
	c.rectangle("axis", xy(margin, c.y), span, height)
	c.mark(queryMark, xy(x(f.Count), c.y+height/2))
}
