package report

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// outcome is a number known later, whose mean is taken over what one rule selects.
type outcome struct {
	engine.Outcome
	name string
	rule *rule
}

// findPredictions sees how each side foretells the outcome, if there is one. The selection is
// that of the table of costs, so that the two agree.
func (g gatherer) findPredictions() (err error) {
	if g.subject.Outcome == nil || !g.ranks() {
		return nil
	}
	g.outcome = &outcome{
		Outcome: *g.subject.Outcome,
		name:    g.vocabulary.valueName(g.definition.Outcome.Group[0]),
		rule:    g.variedRule(),
	}
	if g.outcome.rule == nil {
		g.outcome.rule = g.rules[slices.IndexFunc(g.rules, func(r *rule) bool { return !r.isLimit() })]
	}
	for _, s := range g.sides() {
		s.prediction, err = g.index.Prediction(g.ctx, g.outcome.rule.index, s.weights, g.outcome.Outcome)
		if err != nil {
			return err
		}
	}
	return nil
}

// meanInWords writes a mean outcome. Beside a rule on a mean, it has as many digits as that rule's figures.
func meanInWords(f *facts, mean float64) string {
	if math.IsNaN(mean) {
		return absent
	}
	digits := 4
	if f.hasRule(func(r *rule) bool { return r.Terms.Measure == engine.MeasureMean }) {
		digits = 6
	}
	wholeDigits := len(prose.Fixed(math.Abs(mean), 0))
	return prose.Significant(mean, max(digits, min(wholeDigits, formulaDigits)))
}

func (o *outcome) direction() string {
	if o.Ascending {
		return "lower is better"
	}
	return "higher is better"
}

// outcomeInWords gives each side's mean outcome. It is "" unless all have one.
func outcomeInWords(f *facts) string {
	if f.outcome == nil {
		return ""
	}
	var means []string
	for _, s := range f.sides() {
		if s.prediction.Known == 0 {
			return ""
		}
		means = append(means, meanInWords(f, s.prediction.MeanOutcome)+" under "+s.name())
	}
	return "The average " + f.outcome.name + " of those selected is " + prose.Series(means, "and") +
		" (" + f.outcome.direction() + ")."
}

func writeOutcome(p *page, f *facts) {
	o := f.outcome
	p.say("The outcome is " + o.name + ", where " + o.direction() + ".")
	p.add(`<h3>%s</h3>`, selectionTitle(f, o.rule, "selected: "))
	p.startTable("outcomes", headings("Weights", "Selected, with a known outcome", "Their average", "Correlation"))
	for _, s := range f.sides() {
		validity := absent
		if !math.IsNaN(s.prediction.Validity) {
			validity = prose.Signed(prose.Fixed(s.prediction.Validity, 3))
		}
		p.add(`<tr><th scope="row">%s</th><td>%s of %s</td>%s</tr>`, s.label(),
			s.prediction.Known, s.prediction.Selected, cells(meanInWords(f, s.prediction.MeanOutcome), validity))
	}
	p.endTable()
	perfect := "+1"
	if o.Ascending {
		perfect = "−1"
	}
	p.note("The correlation of score and outcome is over all ranked candidates whose outcome is known.",
		"It is "+perfect+" for a score that predicts perfectly, and near 0 for one that predicts nothing.",
		"If outcomes are known only for those who were selected in the past, both figures can mislead.")
}
