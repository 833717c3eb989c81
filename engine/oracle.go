package engine

import (
	"context"
	"fmt"
	"math/big"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// MaxGroups is the most groups that an oracle may have.
const MaxGroups = rule.MaxGroups

// Oracle says which rankings are satisfactory: those that meet every rule.
type Oracle struct {
	Rules []Rule
	// AnyTies makes the rules hold however exact ties fall too, as in a lottery.
	// It cannot be used with a [BlackBox].
	AnyTies bool
}

// Rule is a [Quota], a [PrefixQuota], an [ImpactRatio] or a [BlackBox], which look at a top; a
// [MarkQuota], a [MarkShare] or a [MarkRatio], which look at the rows that reach a pass mark;
// one of those for a single list, as a [Per]; or a [Limit] on the weights.
type Rule interface {
	compile(list *rows.Group) rule.Rule
}

// Group is a set of rows. Rules that share a group should share the pointer.
type Group struct {
	Name string
	// Rows lists the members in increasing order.
	Rows []int32
}

// Quota requires from Min to Max of a group's rows among the first K.
type Quota struct {
	Name        string
	Group       *Group
	K, Min, Max int
}

// PrefixQuota requires from Min[i] to Max[i] of a group's rows among the first
// i+1, for every i. Either slice may be nil; if both are set, their lengths match.
type PrefixQuota struct {
	Name     string
	Group    *Group
	Min, Max []int
}

// ImpactRatio requires that, among the first K rows, each group's selection
// rate is at least Ratio times every other's.
type ImpactRatio struct {
	Name   string
	Groups []*Group
	K      int
	Ratio  *big.Rat
	// Strict requires more than Ratio.
	Strict bool
}

// BlackBox is a rule that can only be asked about a ranking's first K rows.
type BlackBox struct {
	Name  string
	K     int
	Judge Judge
}

// Judge gives a verdict on a ranking. It is called only from the goroutine that
// called into this package, and must not call back into the same index.
type Judge interface {
	// Passes reports whether rows, best first, are satisfactory. The same rows
	// must always get the same verdict. It must not keep or change the slice.
	Passes(rows []int32) (bool, error)
}

// JudgeFunc makes a [Judge] of a function.
type JudgeFunc func(rows []int32) (bool, error)

// Passes calls f.
func (f JudgeFunc) Passes(rows []int32) (bool, error) { return f(rows) }

// FairStar returns the minimums of the FA*IR test of Zehlike and others for
// prefixes 1 to k, to use as a [PrefixQuota]'s Min.
//
// Prefix i needs the least x with BinomialCDF(x; i, p) >= a. Testing every prefix
// at a = alpha would reject too many fair rankings, so a is corrected: it gives
// the table whose chance of rejecting a fair ranking is nearest to alpha, and the
// laxer of two that are equally near. p and alpha count as the decimals that they print as.
func FairStar(ctx context.Context, k int, p, alpha float64) (minimums []int, err error) {
	if k < 1 || !(p > 0 && p < 1) || !(alpha > 0 && alpha < 1) {
		return nil, fmt.Errorf("FA*IR with k %d, proportion %g and significance %g: "+
			"k must be at least 1, and the others strictly between 0 and 1", k, p, alpha)
	}
	err = work.Guard(func() { minimums = rule.FairStar(k, p, alpha, func() { work.Poll(ctx) }) })
	return minimums, err
}
