package words

import (
	"math"
	"math/big"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// Change says why a query was changed.
func (w Writer) Change(c cause.Change) string {
	has := func(test func(cause.Finding) bool) bool { return slices.ContainsFunc(c.Findings, test) }
	switch {
	case has(func(f cause.Finding) bool { return !f.OK }):
	case c.Rounding.IsSet():
		return w.offSteps(c.Rounding)
	default:
		return "the query lies within rounding of breaking a rule"
	}
	sentence := w.failures(c.Findings)
	switch {
	case c.Rounding.IsSet():
		return sentence
	case c.PartedAtMark > 0:
		return sentence + "; the answer passes only by parting rows that tie at the mark: it fails " +
			counted(c.PartedAtMark, "row that reaches", "rows that reach") + " it exactly under the query; " +
			"for weights in steps that can be published, ask the index with " + w.stepExample()
	case !has(func(f cause.Finding) bool { return !f.OK && f.Cause != cause.OnlyTies }):
		return sentence + "; " + w.roundCure()
	case c.OnlySettlesTies && has(func(f cause.Finding) bool { return !f.OK && f.Cause != cause.OutsideLimit }):
		return sentence + "; ties at the cut decide, and the answer only settles them: " + w.roundCure()
	}
	return sentence
}

// roundCure points away from weights that settle ties by a hair, such as [0.99999999, 1.00000001],
// which are no use to publish.
func (w Writer) roundCure() string {
	const cure = "for round weights that pass however ties fall, ask the index with "
	if w.total() != 0 {
		return cure + w.stepExample()
	}
	return cure + "digits, such as digits = 2"
}

// stepExample names the input weight_step, with a value that divides the total: whole points on a
// card that has enough of them, and else a twentieth.
func (w Writer) stepExample() string {
	const fewestPoints, steps = 10, 20
	total := w.total().Sum()
	step, _ := new(big.Rat).Quo(rows.Decimal(total), big.NewRat(steps, 1)).Float64()
	if total >= fewestPoints && total == math.Trunc(total) {
		step = 1
	}
	return "weight_step, such as weight_step = " + prose.Exact(step)
}

// offSteps says that a satisfactory query is not in the steps that were asked for.
func (w Writer) offSteps(r cause.Rounding) string {
	subject := "the query is satisfactory, but scaled to sum to 1 it"
	if w.total() != 0 {
		subject = "the query is satisfactory, but it"
	}
	if r.ByDigits {
		return subject + " has more than " + decimals(r.Digits)
	}
	return subject + " is not in steps of " + prose.Exact(r.Step)
}

// TooCoarse says that only weights in finer steps are satisfactory.
func TooCoarse(r cause.Rounding) string {
	weights, cure := roundWeights(r)
	return "no " + weights + " are satisfactory, though finer ones are: " + cure
}

// OutOfTime says that a search was stopped by its time limit.
const OutOfTime = "no satisfactory weights were found in time, nor proved not to exist: ask with a longer time_limit"

// NoneFound says that a search ran out of effort.
func NoneFound(r cause.Rounding) string {
	if r.IsSet() {
		weights, cure := roundWeights(r)
		return "no satisfactory " + weights + " were found within the effort: " + cure + ", or a higher effort"
	}
	return "no satisfactory weights were found within the effort, nor proved not to exist: ask with a higher effort"
}

// roundWeights names the weights in some steps, and says how to get finer ones.
func roundWeights(r cause.Rounding) (weights, cure string) {
	if r.ByDigits {
		return "weights with " + decimals(r.Digits), "ask for more digits"
	}
	return "weights in steps of " + prose.Exact(r.Step), "ask for a smaller weight_step"
}

func decimals(digits int) string { return counted(digits, "decimal", "decimals") }
