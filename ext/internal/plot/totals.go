package plot

import (
	"slices"
	"strconv"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// totalPanel shows a total or a mean. The mean of no values is a gap in its line.
func totalPanel(rule engine.Requirement, findings series) panel {
	p := panel{axis: "total"}
	if rule.Measure == engine.MeasureMean {
		p.axis = "mean"
	}
	if rule.Selection.AtMark() {
		p.axis += " at the mark"
	} else {
		p.axis += " of the top " + strconv.Itoa(findings[0].K)
	}
	for _, f := range findings {
		p.count = append(p.count, f.Value)
	}
	bounds := findings[0].Total
	if bounds.HasMinimum() {
		p.minimum = slices.Repeat([]float64{bounds.AtLeast}, len(findings))
	}
	if bounds.HasMaximum() {
		p.maximum = slices.Repeat([]float64{bounds.AtMost}, len(findings))
	}
	return p
}
