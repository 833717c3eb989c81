package words

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/internal/prose"
)

// mostLevelDecimals is the most decimals that a level has.
const mostLevelDecimals = 9

// LevelName says what a level is, as in "minimum share".
func (Everyday) LevelName(l rule.Level) (name string) {
	switch l.Kind {
	case rule.CountLevel:
		name = "count"
	case rule.ShareLevel:
		name = "share"
	case rule.OffsetLevel:
		name = "gap to the group’s own share"
	case rule.FactorLevel:
		name = "multiple of the group’s own share"
	case rule.RatioLevel:
		name = "ratio of rates"
	}
	if l.Upper {
		return "maximum " + name
	}
	return "minimum " + name
}

// Level writes one value of a level, with all its digits.
func (Everyday) Level(l rule.Level, value float64) string {
	return levelWith(l, value, func(x float64) string { return prose.Significant(x, mostLevelDecimals) })
}

// Levels writes some values of a level, with enough decimals to tell them apart. It rounds to the
// looser side, so that weights which meet a value also meet it as it is written.
func (Everyday) Levels(l rule.Level, values []float64) []string {
	decimals := 1
	if l.Kind == rule.FactorLevel {
		decimals = 2
	}
	write := func(x float64) string {
		if l.Upper {
			return prose.Fixed(-prose.RoundDown(-x, decimals), decimals)
		}
		return prose.Fixed(prose.RoundDown(x, decimals), decimals)
	}
	labels := make([]string, len(values))
	for ; ; decimals++ {
		for i, value := range values {
			labels[i] = levelWith(l, value, write)
		}
		if decimals == mostLevelDecimals || len(slices.Compact(slices.Clone(labels))) == len(labels) {
			return labels
		}
	}
}

// levelWith writes a value in its level's unit, with a function that writes numbers.
func levelWith(l rule.Level, value float64, write func(float64) string) string {
	switch l.Kind {
	case rule.CountLevel:
		return prose.Whole(int(math.Round(value)))
	case rule.OffsetLevel:
		return prose.Signed(write(100*value)) + "\u00a0pts"
	case rule.FactorLevel:
		return write(value) + "×"
	case rule.ShareLevel, rule.RatioLevel:
	}
	return write(100*value) + "%"
}
