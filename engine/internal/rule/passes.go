package rule

import "errors"

// passesMeasure puts a top to a black box.
type passesMeasure struct{}

func (passesMeasure) name() string { return "passes" }

func (passesMeasure) validate(r *Requirement) error {
	switch {
	case r.Judge == nil:
		return errors.New("no judge: set Judge")
	case r.Selection.AtMark() || r.Selection.EveryPrefix:
		return errors.New("a black box is shown one top: take one, or the whole list")
	}
	return nil
}

func (passesMeasure) compile(_ *compiler, r Rule, _ List) []Rule {
	r.Kind = BlackBox
	if judge := r.From.Judge; judge != nil {
		r.Passes = judge.Passes
	}
	return []Rule{r}
}

func (passesMeasure) levelKind(*Bound) (LevelKind, string) {
	return 0, "nothing is known of a query but its verdicts, so state it as a share, count or impact_ratio"
}

// QuestionSteps is what one question to a [BlackBox] is taken to cost.
func (r *Rule) QuestionSteps() int { return 2000 + 100*r.K }
