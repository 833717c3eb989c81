package report

import (
	"cmp"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// formulaDigits are as many as a spreadsheet holds, and as an answer survives.
const formulaDigits = 15

// term is one column's part of a score, over the raw values.
type term struct {
	multiplier   float64
	value        string
	isSubtracted bool
}

func writeScoring(p *page, f *facts) {
	writeScales(p, f)
	writeFormulas(p, f)
}

func writeFormulas(p *page, f *facts) {
	p.add(`<h3>The formula for a spreadsheet</h3>`)
	sentences := []string{"Put in each candidate’s own values, and keep all the digits."}
	if f.hasRule((*rule).hasMark) {
		sentences = append(sentences, "A score that misses a pass mark only by the computer’s rounding reaches it.")
	}
	p.say(sentences...)
	p.add(`<div class="pair">`)
	for _, s := range f.sides() {
		p.add(`<div class="card"><h4>%s weights</h4><code class="formula">`, s.label())
		terms := termsOf(f, f.inPoints(s.shares))
		if terms == nil {
			p.add(`<span>= 0</span>`)
		}
		for i, t := range terms {
			p.add(`<span>%s%s <span>* %s</span></span>`,
				t.sign(i == 0), prose.Significant(t.multiplier, formulaDigits), t.value)
		}
		p.add(`</code></div>`)
	}
	p.add(`</div>`)
}

// inPoints returns shares as the weights that a pass mark is about.
func (f *facts) inPoints(shares []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(shares)), cmp.Or(f.definition.Total, 1), shares)
}

// sign returns what stands before a term.
func (t term) sign(isFirst bool) string {
	switch {
	case isFirst && t.isSubtracted:
		return "= -"
	case isFirst:
		return "= "
	case t.isSubtracted:
		return "- "
	}
	return "+ "
}

// termsOf returns the terms of a score. Each column's worst value comes off before it is multiplied,
// so that formulaDigits are enough.
func termsOf(f *facts, shares []float64) (terms []term) {
	for j, c := range f.columns {
		if shares[j] == 0 || c.divisor == 0 {
			continue
		}
		t := term{multiplier: shares[j] / c.divisor, value: c.name}
		switch {
		case f.definition.Normalize == engine.Raw || c.worst == 0:
			t.isSubtracted = c.isAscending
		case c.isAscending:
			t.value = "(" + prose.Significant(c.worst, formulaDigits) + " - " + c.name + ")"
		case c.worst < 0:
			t.value = "(" + c.name + " + " + prose.Significant(-c.worst, formulaDigits) + ")"
		default:
			t.value = "(" + c.name + " - " + prose.Significant(c.worst, formulaDigits) + ")"
		}
		terms = append(terms, t)
	}
	return terms
}
