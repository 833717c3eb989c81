package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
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

// Rule is a [Requirement], or a shorthand for one: a [Quota], a [PrefixQuota], an [ImpactRatio],
// a [BlackBox], a [MarkQuota], a [MarkShare], a [MarkRatio], a [Per] or a [Limit].
type Rule interface {
	AsRequirement() (Requirement, error)
}

type (
	// Requirement is the general form of a rule. It has a Name, its [Terms], the Groups that it
	// counts, and perhaps Lists that each have a ranking of their own. Under [MeasurePasses] it
	// has a Judge in place of groups, and under [MeasureWeights] it has Limits. Under [MeasureMean]
	// and [MeasureSum] it has Values, and may be Pooled over its lists.
	Requirement = rule.Requirement
	// Terms are what a rule demands: a Measure of a Selection, and a Lower or an Upper [Bound].
	Terms = rule.Terms
	// Measure is what a rule looks at.
	Measure = rule.Measure
	// Selection says which rows of a list a rule looks at: by its Kind, a Top, a Share of the
	// list, or those that reach a Mark. The zero value takes them all.
	Selection = rule.Selection
	// SelectionKind is a way to select rows.
	SelectionKind = rule.SelectionKind
	// Bound is a number of Rows, plus so much of the selected rows: Share, and Population times
	// the group's share of its list. Nil counts as 0. A total is bounded by Value, and a mean by Value
	// plus Population times the mean of its list.
	Bound = rule.Bound

	// Group is a set of rows, with a Name. Its Rows are in increasing order. Rules that share a
	// group should share the pointer.
	Group = rows.Group
	// List is one ranking as a rule sees it: its Members, which are nil for the whole table, how
	// many Rows those are, and the Sizes there of the rule's Groups. Those count ineligible rows too.
	// Its methods give the Ranked rows, the Places that a selection has, and whether a group IsSmall.
	List = rule.List
	// MinGroup is the size under which a value of a column is shown, but bound by no rule: a number
	// of Rows, or else a Share of its list's candidates.
	MinGroup = rule.MinGroup
	// Judge gives a black box's verdict on a ranking. It is called only from the goroutine that
	// called into this package, and must not call back into the same index.
	Judge = rule.Judge

	// Limit is a rule about the weights themselves. Scaled to sum to 1, their products with its
	// Coefficients must sum to from Min to Max, to within 1e-12 of the largest number in the
	// limit, or of 1 if that is more. An open end is an infinity.
	//
	// Searches and proofs cover the weights within the limits that are above zero wherever the
	// limits let them be.
	Limit = rule.Limit

	// Level is the one number that makes a rule stricter or looser.
	Level = rule.Level
	// LevelKind says what a rule's level is.
	LevelKind = rule.LevelKind
)

// The measures.
const (
	MeasureCount       = rule.Count       // how many of the selected rows are in a group
	MeasureShare       = rule.Share       // the same, as a share of the selected rows
	MeasureImpactRatio = rule.ImpactRatio // the lowest group's selection rate over the highest group's
	MeasureFairStar    = rule.FairStar    // the FA*IR test, of every prefix of a top
	MeasurePasses      = rule.Passes      // a black box's verdict on a top
	MeasureWeights     = rule.Weights     // sums of the weights themselves
	MeasureMean        = rule.Mean        // the mean of the selected rows' known Values
	MeasureSum         = rule.Sum         // the total of those
)

// The kinds of selection.
const (
	SelectAll      = rule.WholeList
	SelectTop      = rule.Top      // the first so many rows; a shorter list is taken whole
	SelectTopShare = rule.TopShare // the first so much of the list, rounded up
	SelectMark     = rule.PassMark // the rows whose score reaches a mark, with the weights scaled to sum to 1
	SelectListTop  = rule.ListTop  // a top whose number each list has for itself, in a requirement's Tops
)

// The kinds of level.
const (
	CountLevel  = rule.CountLevel  // a number of rows
	ShareLevel  = rule.ShareLevel  // a share of the selected rows
	OffsetLevel = rule.OffsetLevel // what is added to the group's share of its list, which may be negative
	FactorLevel = rule.FactorLevel // what that share is multiplied by
	RatioLevel  = rule.RatioLevel  // an impact ratio
)

// ErrNoLevel is wrapped by the error for a rule that no one number makes stricter or looser.
var ErrNoLevel = rule.ErrNoLevel

// JudgeFunc makes a [Judge] of a function.
type JudgeFunc func(rows []int32) (bool, error)

// Passes calls f.
func (f JudgeFunc) Passes(rows []int32) (bool, error) { return f(rows) }

// MaxChange returns limits under which no weight moves further than change from the given
// ones, with both scaled to sum to 1. The weights must be valid for a [Query].
func MaxChange(name string, weights []float64, change float64) []Limit {
	limits := make([]Limit, len(weights))
	for j, share := range geom.Shares(geom.Unit(weights)) {
		limits[j] = Limit{Name: name, Min: share - change, Max: share + change}
		limits[j].Coefficients = make([]float64, len(weights))
		limits[j].Coefficients[j] = 1
	}
	return limits
}

// FairStar returns the minimums of the FA*IR test of Zehlike and others for
// prefixes 1 to k, to use as a [PrefixQuota]'s Min.
//
// Prefix i needs the least x with BinomialCDF(x; i, p) >= a. Testing every prefix
// at a = alpha would reject too many fair rankings, so a is corrected: of the tables
// for an a up to alpha, it gives the one whose chance of rejecting a fair ranking is nearest to
// alpha, and the laxer of two that are equally near. p and alpha count as the decimals that they print as.
func FairStar(ctx context.Context, k int, p, alpha float64) (minimums []int, err error) {
	if k < 1 || !(p > 0 && p < 1) || !(alpha > 0 && alpha < 1) {
		return nil, fmt.Errorf("FA*IR with k %d, proportion %g and significance %g: "+
			"k must be at least 1, and the others strictly between 0 and 1", k, p, alpha)
	}
	err = work.Guard(func() { minimums = rule.FairStarMinimums(k, p, alpha, func() { work.Poll(ctx) }) })
	return minimums, err
}

var errNoRule = errors.New("the oracle has no rule, or a nil one: give at least one rule")

// requirementOf returns the general form of a rule.
func requirementOf(r Rule) (Requirement, error) {
	if r == nil {
		return Requirement{}, errNoRule
	}
	if reflect.TypeOf(r).Kind() == reflect.Pointer {
		return Requirement{}, fmt.Errorf("a rule is a %T: pass rules by value", r)
	}
	return r.AsRequirement()
}

// countRules checks some rules against a table, and numbers them from first.
func countRules(table *rows.Table, rules []Rule, first int, poll func()) ([]*rule.Written, error) {
	counter := rule.NewCounter(table, poll)
	written := make([]*rule.Written, len(rules))
	for i, r := range rules {
		requirement, err := requirementOf(r)
		if err != nil {
			return nil, err
		}
		written[i], err = counter.Count(requirement, first+i)
		if err != nil {
			return nil, err
		}
	}
	return written, nil
}

// compile returns the oracle's rules as they are written, and as they are compiled for a table.
func (o Oracle) compile(ctx context.Context, t *rows.Table) (written []*rule.Written, compiled rule.Oracle, err error) {
	if len(o.Rules) == 0 {
		return nil, compiled, errNoRule
	}
	poll := func() { work.Poll(ctx) }
	stopped := work.Guard(func() {
		written, err = countRules(t, o.Rules, 0, poll)
		if err == nil {
			compiled, err = rule.Compile(written, o.AnyTies, poll)
		}
	})
	return written, compiled, cmp.Or(stopped, err)
}
