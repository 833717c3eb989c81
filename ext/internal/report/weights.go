package report

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// leastShownShift is the least change of a weight that the percentages can show.
const leastShownShift = 1e-5

// shift returns how far a column's share of the weight moves.
func shift(f *facts, column int) float64 { return f.last().shares[column] - f.current.shares[column] }

func largestShift(f *facts) float64 {
	return floats.Distance(f.current.shares, f.last().shares, math.Inf(1))
}

// decimalsOfWeights returns how many decimals of a percentage show the largest shift, up to three.
func decimalsOfWeights(f *facts) int {
	switch largest := largestShift(f); {
	case largest >= 100*leastShownShift || largest < leastShownShift:
		return 1
	case largest >= 10*leastShownShift:
		return 2
	}
	return 3
}

func writeWeights(p *page, f *facts) {
	p.say("Each candidate’s score is a weighted sum of " + prose.Counted(len(f.columns), "column", "columns") +
		", and the highest score ranks first.")
	round := differentRoundWeights(f)
	writeWeightsTable(p, f, round)
	var notes []string
	if slices.ContainsFunc(f.sides(), func(s *side) bool { return !isExact(s.shares, decimalsOfWeights(f)) }) {
		notes = append(notes,
			"The percentages are rounded for reading, and rounding weights can break a rule: use the formula below.")
	}
	if round != nil {
		notes = append(notes, "The round figures are an alternative that meets "+f.words.Oracle()+
			" exactly as printed. The rest of this report is not about them.")
	}
	p.note(notes...)
	writeScales(p, f)
	writeFormulas(p, f)
}

// differentRoundWeights returns the round weights, unless the page has the same ones already.
func differentRoundWeights(f *facts) *roundWeights {
	const same = 1e-11
	if f.round != nil && f.other != nil && floats.EqualApprox(f.round.shares, f.other.shares, same) {
		return nil
	}
	return f.round
}

// isExact reports whether percentages with so many decimals show some shares in full.
func isExact(shares []float64, decimals int) bool {
	const roundingError = 1e-13
	step := math.Pow10(-decimals) / 100
	isRounded := func(share float64) bool { return math.Abs(math.Remainder(share, step)) > roundingError }
	return !slices.ContainsFunc(shares, isRounded)
}

// writeWeightsTable writes each side's weights, and any round ones.
func writeWeightsTable(p *page, f *facts, round *roundWeights) {
	head := headings("Column") + `<td class="bars"></td>`
	greatest := 0.0
	for _, s := range f.sides() {
		head += html(`<th scope="col" class="side">%s</th>`, s.label())
		greatest = max(greatest, slices.Max(s.shares))
	}
	if f.other != nil {
		unit := "points"
		if f.definition.Total != 0 {
			unit = "percentage points" // and not those of the scorecard
		}
		head += html(`<th scope="col" class="shift">Change, in %s</th>`, unit)
	}
	if round != nil {
		head += headings("Round figures")
	}
	p.startTable("weights", head)
	decimals := decimalsOfWeights(f)
	for j, c := range f.columns {
		var bars, figures markup
		for _, s := range f.sides() {
			bars += html(`<div class="%s" style="width:%s"></div>`, s.role, prose.Percent(s.shares[j]/greatest, 1))
			figures += cells(prose.Percent(s.shares[j], decimals))
		}
		if f.other != nil {
			figures += html(`<td class="shift">%s</td>`, prose.Signed(prose.Fixed(100*shift(f, j), decimals)))
		}
		if round != nil {
			figures += cells(prose.Percent(round.shares[j], round.decimals-2))
		}
		p.row(c.name, "", html(`<td class="bars">%s</td>%s`, bars, figures))
	}
	p.endTable()
}

func writeScales(p *page, f *facts) {
	p.add(`<h3>How the columns are scaled</h3>`)
	sentence, divides := scalingInWords(f.definition.Normalize)
	p.say(sentence, missingInWords(f))
	head := headings("Column", "Worst", "Best")
	if divides {
		head += headings("Divided by")
	}
	p.startTable("scales", head)
	for _, c := range f.columns {
		figures := cells(prose.Significant(c.worst, 10), prose.Significant(c.best, 10))
		switch {
		case divides && c.divisor == 0:
			figures += cells("–")
		case divides:
			figures += cells(prose.Significant(c.divisor, 6))
		}
		p.row(c.name, c.remarks(), figures)
	}
	p.endTable()
}

// scalingInWords explains a normalization, and says whether it divides the values.
func scalingInWords(normalization engine.Normalization) (sentence string, divides bool) {
	switch normalization {
	case engine.MinMax:
		return "Before it is weighted, each column is put on a scale " +
			"from 0, for its worst value, to 1, for its best.", true
	case engine.ZScore:
		return "Before it is weighted, each value is measured from its column’s worst, " +
			"and divided by the column’s standard deviation.", true
	case engine.Unscaled:
		return "Each value is measured from its column’s worst, and stays in the column’s own units.", false
	case engine.Raw:
	}
	return "They are not: each value is weighted as it stands. A column in which lower is better is subtracted.", false
}

// missingInWords says what becomes of missing values. It is "" where there can be none.
func missingInWords(f *facts) string {
	switch f.definition.Missing {
	case sql.MissingWorst:
		return "A missing value counts as its column’s worst value."
	case sql.MissingSkip:
		return "Rows with a missing value in these columns are not ranked. There " +
			prose.Plural(f.skipped, "is ", "are ") + prose.Whole(f.skipped) + "."
	case sql.MissingError:
	}
	return ""
}

func (c column) remarks() string {
	var remarks []string
	if c.isAscending {
		remarks = append(remarks, "lower is better")
	}
	if c.isFixed {
		remarks = append(remarks, "range fixed in advance")
	}
	if c.divisor == 0 {
		remarks = append(remarks, "the same for all, so it adds nothing")
	}
	return strings.Join(remarks, "; ")
}
