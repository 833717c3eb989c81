package report

import (
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/confirm"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/plot"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// facts are all that a page shows.
type facts struct {
	definition *sql.Definition
	table, key string
	// title and date are the user's, or "".
	title, date string
	// rows counts all candidates, of whom knockedOut are not eligible.
	rows, knockedOut, skipped int
	columns                   []column
	warnings                  []string
	rules                     []*rule
	// vocabulary names the groups and lists, and words puts the engine's findings into sentences.
	vocabulary vocabulary
	words      engine.EverydayWords

	// current are the weights that the page is about, and other those that they are compared
	// with, or nil.
	current, other *side
	// decimals are those with which the page writes weights.
	decimals int
	// nearest is the answer to the current weights, and obstacle says why that is unsatisfiable.
	nearest  engine.Answer
	obstacle string
	// partedAtMark counts the candidates who tie with a pass mark under the current weights, and
	// whom the others pass only by failing.
	partedAtMark int
	// proposal is nil if the page puts no weights forward.
	proposal *proposal
	// raisesRatio says that a short proposal is the best by its impact ratios, and not by the varied rule.
	raisesRatio bool

	// changes has one for each different selection, up to a few. moreChanges counts the others.
	changes     []change
	moreChanges int
	// tradeoff is nil if no rule has a level, or if tradeoffTooSlow.
	tradeoff        *engine.Tradeoff
	tradeoffTooSlow bool
	// tradeoffStep is what the weights of its levels are multiples of, or 0.
	tradeoffStep float64
	// outcome, if set, says that each side has its prediction.
	outcome *outcome
	// hasChances says that each side has its chance.
	hasChances bool
	// picture is empty for one column.
	picture plot.Figure
	check   confirm.Query
}

// column is a scoring column, and its scale.
type column struct {
	name        string
	isAscending bool
	// isFixed says that the range is that of the definition, and not of the rows.
	isFixed              bool
	worst, best, divisor float64
}

// role is what a set of weights is to the page. It is also their class in the style sheet.
type role string

const (
	current  role = "current"
	proposed role = "proposed" // the nearest round ones that pass
	best     role = "best"     // those that come closest, where none pass
	chosen   role = "chosen"   // given by the user, to compare
)

// side is one set of weights.
type side struct {
	role role
	// shares are the weights, scaled to sum to 1.
	weights, shares []float64
	passes          bool
	findings        []engine.Finding
	impacts         []engine.Impact
	prediction      engine.Prediction
	// chance is that of passing on a new cohort.
	chance float64
}

// name returns what sentences call the weights.
func (s *side) name() string { return "the " + string(s.role) + " weights" }

func (s *side) hasFinding(test func(engine.Finding) bool) bool {
	return slices.ContainsFunc(s.findings, test)
}

// meets reports whether the weights meet one rule.
func (s *side) meets(r *rule) bool {
	return !s.hasFinding(func(f engine.Finding) bool { return f.Rule == r.index && !f.OK })
}

// rule is a rule as it is written, and how each side fares under it.
type rule struct {
	sql.Rule
	// index is its place in the oracle, from 0.
	index int
	lists []engine.List
	lines []line
}

func (r *rule) isLimit() bool { return r.Terms.Measure == engine.MeasureWeights }

func (r *rule) isRatio() bool { return r.Terms.Measure == engine.MeasureImpactRatio }

func (r *rule) isCustom() bool { return r.Terms.Measure == engine.MeasurePasses }

func (r *rule) hasMark() bool { return r.Terms.Selection.AtMark() }

// line is one group in one list, or one list of a rule with no group. It has a cell for each side.
type line []cell

// cell is how a line fares under one side.
type cell struct {
	engine.Finding
	side *side
}

// change is who enters and who leaves what a rule selects.
type change struct {
	rule          *rule
	before, after int
	in, out       movers
}

// movers are some rows, and the keys of the first few.
type movers struct {
	count int
	keys  []string
}

// sides returns the current weights, and then any others.
func (f *facts) sides() []*side {
	if f.other == nil {
		return []*side{f.current}
	}
	return []*side{f.current, f.other}
}

// last returns the other weights, or the current ones if there are none.
func (f *facts) last() *side {
	if f.other == nil {
		return f.current
	}
	return f.other
}

func (f *facts) hasRule(test func(*rule) bool) bool { return slices.ContainsFunc(f.rules, test) }

func (f *facts) hasSeveralRules() bool { return len(f.rules) > 1 }

// ranks reports whether any rule is about the ranking.
func (f *facts) ranks() bool { return f.hasRule(func(r *rule) bool { return !r.isLimit() }) }

// isInPoints reports whether the weights are the points of a scorecard.
func (f *facts) isInPoints() bool { return f.definition.Total != 0 }

// query asks about the current weights.
func (f *facts) query() engine.Query { return engine.NewQuery(f.current.weights...) }

// variedRule returns the first rule with a level that the current weights break, or else the first
// with one, or else nil.
func (f *facts) variedRule() (varied *rule) {
	for _, r := range f.rules {
		_, err := r.Requirement().Level()
		if err == nil && (varied == nil || f.current.meets(varied) && !f.current.meets(r)) {
			varied = r
		}
	}
	return varied
}

// selectSame reports whether two rules select the same candidates.
func (f *facts) selectSame(a, b *rule) bool {
	sameTop := a.Top == nil || b.Top == nil || a.Top.SQL == b.Top.SQL
	return f.words.Selection(a.index) == f.words.Selection(b.index) && sameTop && sameSQL(a.Per, b.Per)
}

func sameSQL(a, b []sql.Expression) bool {
	return slices.EqualFunc(a, b, func(x, y sql.Expression) bool { return x.SQL == y.SQL })
}

// changeUnder returns the change in what a rule selects, or nil if the page does not have it.
func (f *facts) changeUnder(r *rule) *change {
	for i, c := range f.changes {
		if f.selectSame(c.rule, r) {
			return &f.changes[i]
		}
	}
	return nil
}

// isProvedNearest reports whether no nearer weights than an answer's pass.
func isProvedNearest(a engine.Answer) bool { return a.Angle-a.LowerBound <= engine.DefaultTolerance }
