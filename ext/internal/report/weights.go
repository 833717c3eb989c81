package report

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// shift returns how far a column's share of the weight moves.
func shift(f *facts, j int) float64 { return f.Sides[len(f.Sides)-1].Shares[j] - f.current().Shares[j] }

func largestShift(f *facts) float64 {
	return floats.Distance(f.current().Shares, f.Sides[len(f.Sides)-1].Shares, math.Inf(1))
}

// decimalsOf returns how many decimals of a percentage show the largest shift, up to three.
func decimalsOf(f *facts) int {
	switch largest := largestShift(f); {
	case largest >= 1e-3 || largest < 1e-5:
		return 1
	case largest >= 1e-4:
		return 2
	}
	return 3
}

func writeWeights(p *page, f *facts) {
	p.say("Each candidate’s score is a weighted sum of " + counted(len(f.Columns), "column", "columns") + ", and the highest score ranks first.")
	decimals, greatest, isRounded := decimalsOf(f), 0.0, false
	round := f.Round
	if other := f.other(); round != nil && other != nil && floats.EqualApprox(round, other.Shares, 1e-11) {
		round = nil
	}
	p.add(`<table class="weights"><thead><tr><th scope="col">Column</th><td class="bars"></td>`)
	for _, side := range f.Sides {
		p.add(`<th scope="col" class="side"><i class="%s"></i>%s</th>`, side.Name, capital(side.Name))
		greatest = max(greatest, slices.Max(side.Shares))
	}
	if f.other() != nil {
		p.add(`<th scope="col" class="shift">Change, in points</th>`)
	}
	if round != nil {
		p.add(`<th scope="col">Round figures</th>`)
	}
	p.add(`</tr></thead><tbody>`)
	for j, c := range f.Columns {
		var bars, cells markup
		for _, side := range f.Sides {
			share := side.Shares[j]
			bars += html(`<div class="%s" style="width:%s"></div>`, side.Name, percent(share/greatest, 1))
			cells += html(`<td>%s</td>`, percent(share, decimals))
			isRounded = isRounded || math.Abs(math.Remainder(share, math.Pow10(-2-decimals))) > 1e-13
		}
		if f.other() != nil {
			cells += html(`<td class="shift">%s</td>`, signed(fixed(100*shift(f, j), decimals)))
		}
		if round != nil {
			cells += html(`<td>%s</td>`, percent(round[j], f.RoundDigits-2))
		}
		p.add(`<tr><th scope="row">%s</th><td class="bars">%s</td>%s</tr>`, c.Name, bars, cells)
	}
	p.add(`</tbody></table>`)
	p.aside(either(isRounded, "The percentages are rounded for reading, and rounding weights can break a rule: use the formula below.", ""),
		either(round != nil, "The round figures are an alternative that meets the "+f.theRule()+" exactly as printed. The rest of this report is not about them.", ""))
	writeScales(p, f)
	p.add(`<h3>The formula for a spreadsheet</h3>`)
	p.say("Put in each candidate’s own values, and keep all the digits.",
		either(f.hasRule(func(r *rule) bool { return r.Mark != nil }), "A score that misses a pass mark only by the computer’s rounding reaches it.", ""))
	p.add(`<div class="pair">`)
	for _, side := range f.Sides {
		p.add(`<div class="card"><h4><i class="%s"></i>%s score</h4><code class="formula">`, side.Name, capital(side.Name))
		for _, term := range formulaOf(f, side.Shares) {
			multiplier, value, _ := strings.Cut(term, " * ")
			p.add(`<span>%s%s</span>`, multiplier, either(value == "", "", html(` <span>* %s</span>`, value)))
		}
		p.add(`</code></div>`)
	}
	p.add(`</div>`)
}

func writeScales(p *page, f *facts) {
	p.add(`<h3>How the columns are scaled</h3>`)
	p.say(map[engine.Normalization]string{
		engine.MinMax:   "Before it is weighted, each column is put on a scale from 0, for its worst value, to 1, for its best.",
		engine.ZScore:   "Before it is weighted, each value is measured from its column’s worst, and divided by the column’s standard deviation.",
		engine.Unscaled: "Each value is measured from its column’s worst, and stays in the column’s own units.",
		engine.Raw:      "They are not: each value is weighted as it stands. A column in which lower is better is subtracted.",
	}[f.Normalize], map[sql.Missing]string{
		sql.MissingWorst: "A missing value counts as its column’s worst value.",
		sql.MissingSkip:  "Rows with a missing value in these columns are not ranked. " + either(f.Skipped == 1, "There is 1.", "There are "+whole(f.Skipped)+"."),
	}[f.Missing])
	divides := f.Normalize == engine.MinMax || f.Normalize == engine.ZScore
	p.add(`<table class="scales"><thead><tr><th scope="col">Column</th><th scope="col">Worst</th><th scope="col">Best</th>%s</tr></thead><tbody>`,
		either[markup](divides, `<th scope="col">Divided by</th>`, ""))
	for _, c := range f.Columns {
		var remarks []string
		if c.Ascending {
			remarks = append(remarks, "lower is better")
		}
		if c.Fixed {
			remarks = append(remarks, "range fixed in advance")
		}
		if c.Divisor == 0 {
			remarks = append(remarks, "the same for all, so it adds nothing")
		}
		p.add(`<tr><th scope="row">%s<small>%s</small></th><td>%s</td><td>%s</td>%s</tr>`, c.Name, strings.Join(remarks, "; "),
			significant(c.worst(), 10), significant(either(c.Ascending, c.Least, c.Greatest), 10),
			either(divides, html(`<td>%s</td>`, either(c.Divisor == 0, "–", significant(c.Divisor, 6))), ""))
	}
	p.add(`</tbody></table>`)
}

func (c column) worst() float64 { return either(c.Ascending, c.Greatest, c.Least) }

// formulaOf returns the terms of the score, over the raw columns. Fifteen digits are what a spreadsheet
// holds, and what an answer survives. The worst value comes off first, so that those are enough.
func formulaOf(f *facts, shares []float64) (terms []string) {
	for j, c := range f.Columns {
		if shares[j] == 0 || c.Divisor == 0 {
			continue
		}
		sign, value, worst := "+ ", c.Name, significant(math.Abs(c.worst()), 15)
		switch {
		case c.Ascending && (f.Normalize == engine.Raw || c.worst() == 0):
			sign = "- "
		case f.Normalize == engine.Raw || c.worst() == 0:
		case c.Ascending:
			value = "(" + significant(c.worst(), 15) + " - " + value + ")"
		default:
			value = "(" + value + either(c.worst() < 0, " + ", " - ") + worst + ")"
		}
		if terms == nil {
			sign = either(sign == "- ", "= -", "= ")
		}
		terms = append(terms, sign+significant(shares[j]/c.Divisor, 15)+" * "+value)
	}
	if terms == nil {
		return []string{"= 0"}
	}
	return terms
}
