package words

import (
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/cause"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// Preferred joins the reason for an answer with what it gains. Either may be empty. wasSatisfactory
// says that the gain is the only reason for a change.
func Preferred(reason, gain string, wasSatisfactory bool) string {
	if wasSatisfactory {
		gain = "the query is satisfactory, but " + gain
	}
	if reason == "" || gain == "" {
		return reason + gain
	}
	return reason + "; " + gain
}

// RatioGain gives the lowest impact ratio of some weights, which may fall short of the oracle.
func RatioGain(g cause.Gain, isShort bool) string {
	// Rounding down keeps a ratio that fails its bound from reading as that bound.
	decimals := 3
	for decimals < 9 && g.Achieved != g.Query &&
		prose.RoundDown(g.Achieved, decimals) == prose.RoundDown(g.Query, decimals) {
		decimals++
	}
	write := func(ratio float64) string { return prose.Exact(prose.RoundDown(ratio, decimals)) }
	sentence := "these weights have"
	if isShort {
		sentence = "these weights fall short, with"
	}
	sentence += " a lowest impact ratio of " + write(g.Achieved)
	if !math.IsNaN(g.Query) {
		sentence += " against the query's " + write(g.Query)
	}
	return sentence + unproved(g)
}

// Moves gives how many rows some weights move. A satisfactory query is changed only to settle its ties.
func Moves(g cause.Gain, wasSatisfactory bool) string {
	sentence := "these weights move " + counted(int(g.Achieved), "row", "rows") + " into or out of the selection"
	if wasSatisfactory {
		sentence += ", where its own ties can move " + prose.Whole(int(g.Query))
	}
	return sentence + unproved(g)
}

// NoBetterOutcome cautions that a query's mean outcome is the best only on these rows.
func NoBetterOutcome(g cause.Gain) string {
	if math.IsNaN(g.Achieved) {
		return "neither the query nor any satisfactory weights found are sure to select a row whose outcome is known"
	}
	return "no satisfactory weights found beat the query's mean outcome of " + prose.Significant(g.Achieved, 4) +
		", so there is no gain on these rows, though on other rows there may be"
}

// OutcomeGain gives the mean outcome of some weights, the gain over the query, and how much of that may hold.
func OutcomeGain(g cause.OutcomeGain) string {
	if math.IsNaN(g.Achieved) {
		return "no satisfactory weights found are sure to select a row whose outcome is known"
	}
	digits := 4
	for digits < 12 && prose.Significant(g.Achieved, digits) == prose.Significant(g.Query, digits) {
		digits++
	}
	sentence := "these weights select a mean outcome of " + prose.Significant(g.Achieved, digits)
	if math.IsNaN(g.Query) {
		return sentence + unproved(g.Gain) + "; the query selects no known outcome to measure a gain from"
	}
	gain := g.Achieved - g.Query
	if g.Ascending {
		gain = -gain
	}
	rounding := 1e-12 * math.Abs(g.Query)
	sentence += " against the query's " + prose.Significant(g.Query, digits) + ", " + change(gain, rounding, "") +
		unproved(g.Gain)
	switch {
	case !math.IsNaN(g.HeldOut):
		return sentence + "; on other rows expect " + change(g.HeldOut, rounding, "about ") +
			", as estimated by fitting on four fifths of the rows and judging on the rest"
	case g.IsOutOfTime:
		return sentence + "; the time_limit left no time to estimate how much of that holds on other rows"
	}
	return sentence + "; too few outcomes are known to estimate how much of that holds on other rows"
}

// change names a gain, which may be none or negative.
func change(gain, rounding float64, about string) string {
	switch {
	case gain > rounding:
		return "a gain of " + about + prose.Significant(gain, 3)
	case gain < -rounding:
		return "no gain but a loss of " + about + prose.Significant(-gain, 3)
	}
	return "a gain of " + about + "0"
}

// unproved cautions if better weights may exist.
func unproved(g cause.Gain) string {
	if g.IsProved() {
		return ""
	}
	return ", and are the best found, not proved the best"
}
