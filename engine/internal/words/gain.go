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

// unproved cautions if better weights may exist.
func unproved(g cause.Gain) string {
	if g.IsProved() {
		return ""
	}
	return ", and are the best found, not proved the best"
}
