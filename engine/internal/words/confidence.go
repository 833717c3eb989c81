package words

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Tightening states a rule and its stricter bounds, as in "women to at least 143 of the top 300".
func (w Writer) Tightening(t cause.Tightening) string {
	r := t.Rule
	var group *rows.Group
	var bounds string
	switch r.Kind {
	case rule.Quota:
		group = r.Groups[0]
		bounds = tightenedCounts(t) + " " + amongSelected(r.K)
	case rule.MarkShare:
		group = r.Groups[0]
		bounds = atLeastAndAtMost(exactPercent(t.Lower), exactPercent(t.Upper)) + " " + amongSelected(r.K)
	case rule.Ratio:
		ratio, _ := t.Lower.Float64()
		bounds = fmt.Sprint("a ratio of at least ", ratio)
	case rule.PrefixQuota, rule.Total, rule.BlackBox:
	}
	return w.blamed(cause.Obstacle{Rules: []int{r.From.Number}, List: r.List}, group) + " to " + bounds
}

func tightenedCounts(t cause.Tightening) string {
	if t.AtMost < 0 {
		return "fewer than none"
	}
	var least, most string
	if t.AtLeast > 0 {
		least = strconv.Itoa(t.AtLeast)
	}
	if t.AtMost < t.Places {
		most = strconv.Itoa(t.AtMost)
	}
	return atLeastAndAtMost(least, most)
}

// atLeastAndAtMost leaves out a bound that is "".
func atLeastAndAtMost(least, most string) string {
	var parts []string
	if least != "" {
		parts = append(parts, "at least "+least)
	}
	if most != "" {
		parts = append(parts, "at most "+most)
	}
	return strings.Join(parts, " and ")
}

// exactPercent writes a share of up to four decimals as a percentage. It is "" for nil.
func exactPercent(share *big.Rat) string {
	if share == nil {
		return ""
	}
	number := new(big.Rat).Mul(share, big.NewRat(100, 1)).FloatString(2)
	return strings.TrimSuffix(strings.TrimRight(number, "0"), ".") + "%"
}

// firstFew joins the first few tightenings, and counts the rest.
func (w Writer) firstFew(tightenings []cause.Tightening) string {
	const most = 4
	var stated []string
	for _, t := range tightenings[:min(most, len(tightenings))] {
		stated = append(stated, w.Tightening(t))
	}
	joined := strings.Join(stated, ", and ")
	if others := len(tightenings) - most; others > 0 {
		joined += " (and " + counted(others, "more check", "more checks") + ")"
	}
	return joined
}

// InStricterForm puts a sentence about the stricter form of an oracle after a statement of that form.
func (w Writer) InStricterForm(confidence float64, tightenings []cause.Tightening, sentence string) string {
	if tightenings == nil || sentence == "" {
		return sentence
	}
	return fmt.Sprintf("a confidence of %g tightens %s; in that form, %s",
		confidence, w.firstFew(tightenings), sentence)
}

// NoCountsMeet says why a form with an impossible tightening is unsatisfiable.
func (w Writer) NoCountsMeet(impossible cause.Tightening) string {
	return "no counts meet the tightening of " + w.Tightening(impossible)
}

const confidenceCure = ": ask for a lower confidence, or relax the rule"

// TooFewRowsForCounts says that a confidence makes some tightenings that no counts meet.
func (w Writer) TooFewRowsForCounts(confidence float64, impossible []cause.Tightening) string {
	return w.tooFewRows(confidence, impossible) + ", and no counts meet that" + confidenceCure
}

// TooFewRows says that some weights meet an oracle, but none its stricter form, for which it is given the reason.
func (w Writer) TooFewRows(confidence float64, tightenings []cause.Tightening, why string) string {
	return w.tooFewRows(confidence, tightenings) + "; in that form, " + why + confidenceCure
}

func (w Writer) tooFewRows(confidence float64, tightenings []cause.Tightening) string {
	return fmt.Sprintf("the rows are too few for a confidence of %g, which tightens %s",
		confidence, w.firstFew(tightenings))
}

// BarelyWithinReach adds to a reason, which may be "", the caution that a confidence may not be delivered.
func BarelyWithinReach(confidence float64, reason string) string {
	caution := fmt.Sprintf("a confidence of %g is barely within reach: these rows may allow it only by luck, "+
		"and then the weights will pass on new rows less often than that", confidence)
	if reason == "" {
		return caution
	}
	return reason + "; " + caution
}

// ChanceTooLow says that the weights which were found have a chance that is under the confidence.
func ChanceTooLow(confidence, chance float64) string {
	digits := 2
	for chance < confidence && decimal(chance, digits) == decimal(confidence, digits) {
		digits++
	}
	return fmt.Sprintf("the rules leave too little room for a margin on these rows, and the weights that were found "+
		"to meet them have a chance of only %s on a table drawn from these, under the confidence of %g: "+
		"relax a rule, or ask with no confidence", decimal(chance, digits), confidence)
}
