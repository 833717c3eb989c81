package engine

import (
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

// Limit is a rule about the weights themselves. Scaled to sum to 1, their products with
// Coefficients must sum to from Min to Max, to within 1e-12 of the largest number in the
// limit, or of 1 if that is more. An open end is an infinity.
//
// Searches and proofs cover the weights within the limits that are above zero wherever the
// limits let them be.
type Limit struct {
	Name string
	// Coefficients has one value per column.
	Coefficients []float64
	Min, Max     float64
}

// MaxChange returns limits under which no weight moves further than change from the given
// ones, with both scaled to sum to 1. The weights must be valid for a [Query].
func MaxChange(name string, weights []float64, change float64) []Limit {
	limits := make([]Limit, len(weights))
	for j, share := range geom.Shares(geom.Unit(weights)) {
		limits[j] = Limit{name, make([]float64, len(weights)), share - change, share + change}
		limits[j].Coefficients[j] = 1
	}
	return limits
}

// Per applies a rule to one list of rows, which has a ranking of its own. The rule counts
// only those of its groups' rows that are in the list, of which there may be none, and its
// top may be as long as the list. A black box is shown rows by their numbers in the table.
// An impact ratio leaves out groups with nobody in the list, and may have only one.
//
// Rules about the same list should share its pointer, and lists should share their groups.
type Per struct {
	List *Group
	// Rule is any rule about the ranking, other than a Per.
	Rule Rule
}

// MarkQuota requires from Min to Max of a group's rows to reach a pass mark.
//
// A row reaches Mark if its score does, with the weights scaled to sum to 1. One that equals
// the mark in every column with a weight above zero reaches it. Any other that is near-tied
// with the mark may fall on either side, and the rule must hold however they do.
type MarkQuota struct {
	Name     string
	Group    *Group
	Mark     float64
	Min, Max int
}

// MarkShare requires a group to be from Min to Max of the rows that reach a pass mark, as
// [MarkQuota] defines them. It fails if none do.
type MarkShare struct {
	Name  string
	Group *Group
	Mark  float64
	// Min and Max are shares of 1. Either may be nil.
	Min, Max *big.Rat
	// StrictMin and StrictMax leave out the bounds themselves.
	StrictMin, StrictMax bool
}

// MarkRatio is an [ImpactRatio] among the rows that reach a pass mark, as [MarkQuota] defines
// them. It fails if none of its groups' rows do. The groups must not overlap.
type MarkRatio struct {
	Name   string
	Groups []*Group
	Mark   float64
	Ratio  *big.Rat
	Strict bool
}
