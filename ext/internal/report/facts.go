package report

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/confirm"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// facts are all that a page shows.
type facts struct {
	Table, Key    string
	Rows, Skipped int
	Columns       []column
	Normalize     engine.Normalization
	Missing       sql.Missing
	AnyTies       bool
	Warnings      []string
	Rules         []*rule
	// Where, if set, picks the candidates.
	Where *sql.Expression

	// Sides are the current weights, and then those that they are compared with, if there are any.
	Sides []side
	// Nearest is the answer to the current weights, and Obstacle why that is unsatisfiable.
	Nearest  engine.Answer
	Obstacle string
	// Round are satisfactory weights that sum to 1 with RoundDigits decimals. They may be nil.
	Round       []float64
	RoundDigits int

	// Changes has one for each different selection, up to a few. MoreChanges counts the others.
	Changes     []change
	MoreChanges int
	// Curve is nil if no rule has a level, or if CurveTooSlow.
	Curve        *engine.Tradeoff
	CurveTooSlow bool
	// Map is empty for one column.
	Map   plot.Figure
	Check confirm.Query
}

// column is a scoring column, and its scale.
type column struct {
	Name      string
	Ascending bool
	// Fixed says that the range is that of the definition, and not of the rows.
	Fixed                    bool
	Least, Greatest, Divisor float64
}

// side is one set of weights.
type side struct {
	// Name is current, proposed or chosen.
	Name            string
	Weights, Shares []float64
	Passes          bool
	// Chance is that of passing on a new cohort, or NaN.
	Chance float64
}

// rule is a rule as it is written, and how each side fares under it.
type rule struct {
	sql.Rule
	sql.Terms
	Number int
	Lines  []line
	// NearMark says, by side, that some row may be near-tied with the pass mark of a share.
	NearMark [2]bool
}

// line is one group in one list, a list of a passes rule, or one of the engine's limits.
type line struct {
	// Size counts the group's rows in the list, which has ListRows.
	Size, ListRows int
	// Cells has one for each side.
	Cells []cell
}

// cell is how a line fares under one side.
type cell struct {
	engine.Finding
}

// change is who enters and who leaves what a rule selects.
type change struct {
	Rule          *rule
	Before, After int
	In, Out       movers
}

// movers are some rows, and the keys of the first few.
type movers struct {
	Count int
	Keys  []string
}

func (f *facts) current() side { return f.Sides[0] }

// other returns the weights that the current ones are compared with, or nil.
func (f *facts) other() *side {
	if len(f.Sides) == 1 {
		return nil
	}
	return &f.Sides[1]
}

// theRule returns what to call the oracle.
func (f *facts) theRule() string { return either(len(f.Rules) == 1, "rule", "rules") }

// nameOf returns what to call one of its rules.
func (f *facts) nameOf(r *rule) string {
	return either(len(f.Rules) == 1, "the rule", "rule "+whole(r.Number))
}

func (f *facts) hasRule(test func(*rule) bool) bool { return slices.ContainsFunc(f.Rules, test) }

func (f *facts) ranks() bool { return f.hasRule(func(r *rule) bool { return r.Limits == nil }) }

func (f *facts) hasChance() bool { return !math.IsNaN(f.current().Chance) }

func (r *rule) isPrefix() bool { return r.EveryPrefix || r.IsFairStar() }

// holds reports whether a side meets the rule.
func (r *rule) holds(side int) bool {
	return !slices.ContainsFunc(r.Lines, func(l line) bool { return !l.Cells[side].OK })
}

// miss returns by how many rows the count is outside its bounds. It is not above 0 if it is inside.
func (c cell) miss() int {
	under, over := c.AtLeast-c.Count, c.Count-c.AtMost
	switch {
	case c.AtMost >= c.K:
		return under
	case c.AtLeast == 0:
		return over
	}
	return max(under, over)
}

// isWithinReach reports whether some order of ties gives a count within the bounds.
func (c cell) isWithinReach() bool { return max(c.Fewest, c.AtLeast) <= min(c.Most, c.AtMost) }

// isTied reports whether ties leave any of a rule's counts in doubt, under a side.
func (r *rule) isTied(side int) bool {
	return r.NearMark[side] || slices.ContainsFunc(r.Lines, func(l line) bool { return l.Cells[side].Fewest < l.Cells[side].Most })
}
