package report

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// leastShownShift is the least change of a weight that the percentages can show.
const leastShownShift = 1e-5

// shift returns how far a column's share of the weight moves.
func shift(f *facts, column int) float64 { return f.last().shares[column] - f.current.shares[column] }

func largestShift(f *facts) float64 {
	return floats.Distance(f.current.shares, f.last().shares, math.Inf(1))
}

// unitsOfWeight returns how many of the units that the page shows make all the weight.
func (f *facts) unitsOfWeight() float64 { return cmp.Or(f.definition.Total, 100) }

// decimalsOfWeights returns the fewest decimals that show all weights in full. If that takes many, they
// are enough to show the largest shift. They always show by how much a limit is broken.
func decimalsOfWeights(f *facts) (decimals int) {
	const mostDecimals = 13
	toShow := func(share float64) int {
		return int(max(0, min(math.Ceil(-math.Log10(share*f.unitsOfWeight())), mostDecimals)))
	}
	decimals = toShow(0.001)
	if largest := largestShift(f); largest >= leastShownShift {
		decimals = max(decimals, toShow(largest))
	}
	if f.proposal != nil && f.proposal.step > 0 {
		decimals = max(decimals, toShow(1.5*f.proposal.step/cmp.Or(f.definition.Total, 1)))
	}
	for _, s := range f.sides() {
		for _, finding := range s.findings {
			if finding.Cause == engine.OutsideLimit {
				limit := f.rules[finding.Rule].Limits[finding.Limit]
				miss := max(limit.Min-finding.Value, finding.Value-limit.Max)
				decimals = max(decimals, toShow(math.Abs(miss)/cmp.Or(f.definition.Total, 1)))
			}
		}
	}
	for exact := range decimals + 2 {
		if f.areShownInFull(f.current, exact) && f.areShownInFull(f.last(), exact) {
			return exact
		}
	}
	return decimals
}

// areShownInFull reports whether so many decimals leave nothing of a side's weights out.
func (f *facts) areShownInFull(s *side, decimals int) bool {
	return areMultiples(s.shares, math.Pow10(-decimals)/f.unitsOfWeight())
}

// areMultiples reports whether some weights are whole multiples of a step, but for the computer's rounding.
func areMultiples(weights []float64, step float64) bool {
	roundingError := 1e-13 * floats.Sum(weights)
	isRounded := func(w float64) bool { return math.Abs(math.Remainder(w, step)) > roundingError }
	return !slices.ContainsFunc(weights, isRounded)
}

// weightInWords writes a share of the weight, in points or as a percentage.
func (f *facts) weightInWords(share float64) string {
	if f.isInPoints() {
		return prose.Fixed(share*f.definition.Total, f.decimals)
	}
	return prose.Percent(share, f.decimals)
}

func writeWeights(p *page, f *facts) {
	points := ""
	if f.isInPoints() {
		points = "The weights are points, which add up to " + prose.Exact(f.definition.Total) + "."
	}
	p.say("Each candidate’s score is a weighted sum of "+prose.Counted(len(f.columns), "column", "columns")+
		", and the highest score ranks first.", points)
	writeWeightsTable(p, f)
	switch {
	case !f.areShownInFull(f.last(), f.decimals):
		p.note("These figures are rounded for reading, and rounding weights can break a rule: use the formula below.")
	case !f.areShownInFull(f.current, f.decimals):
		p.note("The current weights are rounded for reading.", prose.Capital(f.last().name()), "are exact as printed.")
	case f.last().role == proposed:
		p.note("The proposed weights meet " + f.words.Oracle() + " exactly as printed.")
	}
}

// writeWeightsTable writes each side's weights.
func writeWeightsTable(p *page, f *facts) {
	head := headings("Column") + `<td class="bars"></td>`
	greatest := 0.0
	for _, s := range f.sides() {
		head += html(`<th scope="col" class="side">%s</th>`, s.label())
		greatest = max(greatest, slices.Max(s.shares))
	}
	if f.other != nil {
		unit := "percentage points"
		if f.isInPoints() {
			unit = "points"
		}
		head += html(`<th scope="col" class="shift">Change, in %s</th>`, unit)
	}
	p.startTable("weights", head)
	for j, c := range f.columns {
		var bars, figures markup
		for _, s := range f.sides() {
			bars += html(`<div class="%s" style="width:%s"></div>`, s.role, prose.Percent(s.shares[j]/greatest, 1))
			figures += cells(f.weightInWords(s.shares[j]))
		}
		if f.other != nil {
			change := prose.Fixed(f.unitsOfWeight()*shift(f, j), f.decimals)
			figures += html(`<td class="shift">%s</td>`, prose.Signed(change))
		}
		p.row(c.name, "", html(`<td class="bars">%s</td>%s`, bars, figures))
	}
	p.endTable()
}
