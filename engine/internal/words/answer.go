package words

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
)

// Change says why a query was changed.
func (w Writer) Change(c cause.Change) string {
	has := func(test func(cause.Finding) bool) bool { return slices.ContainsFunc(c.Findings, test) }
	switch {
	case has(func(f cause.Finding) bool { return !f.OK }):
	case c.Rounded:
		return "the query is satisfactory, but scaled to sum to 1 it has more than " + decimals(c.Digits)
	default:
		return "the query lies within rounding of breaking a rule"
	}
	sentence := w.failures(c.Findings)
	switch {
	case c.Rounded:
		return sentence
	case c.PartedAtMark > 0:
		return sentence + "; the answer passes only by parting rows that tie at the mark: it fails " +
			counted(c.PartedAtMark, "row that reaches", "rows that reach") + " it exactly under the query; " +
			"for weights in steps that can be published, ask the index with digits, such as digits = 2"
	case !has(func(f cause.Finding) bool { return !f.OK && f.Cause != cause.OnlyTies }):
		return sentence + "; " + roundCure
	case c.OnlySettlesTies && has(func(f cause.Finding) bool { return !f.OK && f.Cause != cause.OutsideLimit }):
		return sentence + "; ties at the cut decide, and the answer only settles them: " + roundCure
	}
	return sentence
}

// TooCoarse says that only weights with more than so many digits are satisfactory.
func TooCoarse(digits int) string {
	return "no weights with " + decimals(digits) + " are satisfactory, though finer ones are: ask for more digits"
}

// OutOfTime says that a search was stopped by its time limit.
const OutOfTime = "no satisfactory weights were found in time, nor proved not to exist: ask with a longer time_limit"

// NoneFound says that a search ran out of effort. If rounded, it was for weights with so many digits.
func NoneFound(rounded bool, digits int) string {
	if rounded {
		return "no satisfactory weights with " + decimals(digits) +
			" were found within the effort: ask for more digits, or a higher effort"
	}
	return "no satisfactory weights were found within the effort, nor proved not to exist: ask with a higher effort"
}

func decimals(digits int) string { return counted(digits, "decimal", "decimals") }
