package source

import (
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/tidy"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// The numbers of an avg, a sum or the option outcome are selected, vetted and fingerprinted as a
// grouping is. In place of groups, that grouping collects a value for each candidate.

// numbers collects the values of one expression.
type numbers struct {
	cells *table.Cells
	// isColumn says that it is a bare column. A number that is computed is never one of na.
	isColumn bool
	values   []float64 // NaN where unknown
	// unread is the first cell that is no number, and unreadRow its row, or else -1.
	unread    sqlite.Value
	unreadRow int
}

func newNumbers(t *table.Table, rule sql.Rule, room int) *numbers {
	if !rule.IsValues() {
		return nil
	}
	values := sqlite.Room[float64](room)
	return &numbers{cells: t.Cells, isColumn: isColumn(rule.Group[0]), values: values, unreadRow: -1}
}

func isColumn(e sql.Expression) bool { return e.Tree().Kind == sql.ColumnNode }

// add takes the next row's cell.
func (n *numbers) add(b *sqlite.Batch, row, column int) {
	x, isNumber := b.Number(row, column)
	if !isNumber || n.isColumn && n.cells.HasCodes() || math.Abs(x) > engine.MaxValue {
		x = n.read(b.Value(row, column))
	}
	n.values = grow(n.values, x)
}

// read returns the number in a cell that needs a closer look.
func (n *numbers) read(v sqlite.Value) float64 {
	isStoredNumber := v.Type == sqlite.Integer || v.Type == sqlite.Float
	if (n.isColumn || !isStoredNumber) && n.cells.IsBlank(v) {
		return math.NaN()
	}
	x, isNumber := number.Of(n.cells.Style.Read(v))
	if isNumber && math.Abs(x) <= engine.MaxValue {
		return x
	}
	if n.unreadRow < 0 {
		n.unread = v.Keep()
		n.unreadRow = len(n.values)
	}
	return math.NaN()
}

// valuesOf returns the numbers that a rule from [sql.Rule.Values] has read. Those of the ineligible
// rows need be numbers only for a population.
func (r *reader) valuesOf(rule sql.Rule, needsIneligible bool) ([]float64, error) {
	at := slices.IndexFunc(r.groupings, func(g *grouping) bool { return groupingID(g.Rule) == groupingID(rule) })
	n := r.groupings[at].numbers
	isRanked := n.unreadRow < len(r.columns[0].values)
	if n.unreadRow < 0 || !isRanked && !needsIneligible {
		return n.values, nil
	}
	t := r.table
	if !isRanked {
		t = t.OnlyIneligible()
	}
	return nil, fmt.Errorf("%s: %w", rule.Text, tidy.RefuseValue(t, rule.Group[0], n.unread))
}

// addValues gives a requirement the numbers that it adds up, if any.
func (r *reader) addValues(requirement *engine.Requirement, rule sql.Rule) (err error) {
	if rule.Value == nil {
		return nil
	}
	hasPopulation := func(b *engine.Bound) bool { return b != nil && b.Population != nil }
	needsIneligible := hasPopulation(requirement.Lower) || hasPopulation(requirement.Upper)
	requirement.Values, err = r.valuesOf(rule.Values(), needsIneligible)
	return err
}

// addOutcome gives the rows their outcomes, if the option is set.
func (r *reader) addOutcome(rows *Rows) (err error) {
	if r.src.Outcome != nil {
		rows.Outcome, err = r.valuesOf(r.src.Outcome.Rule, false)
	}
	return err
}

// withOutcome returns a definition's rules, and then the option outcome, if it is given.
func withOutcome(d *sql.Definition) []sql.Rule {
	if d.Outcome == nil {
		return d.Rules
	}
	return append(slices.Clip(d.Rules), d.Outcome.Rule)
}

// Number returns SQL that gives the number which is read from an expression, or NULL if that is unknown.
func (p *Plain) Number(e sql.Expression) string {
	t := p.src.table.WithIneligible()
	value := "(" + e.SQL + ")"
	text, err := t.First(table.Query{Select: []string{"1"}, Where: "typeof" + value + " IN ('text', 'blob')"})
	if err != nil {
		p.Err = err
	}
	known := t.Cells.NotBlankSQL(value)
	hasCodes := isColumn(e) && t.Cells.HasCodes()
	switch {
	case text == nil && !hasCodes:
		return p.SQL(value)
	case !isColumn(e):
		known = "typeof" + value + " <> 'text' OR " + known
	}
	return p.SQL(fmt.Sprintf("CASE WHEN %s THEN fair_number(%s, '%s') END", known, value, t.Cells.Numbers))
}

// Totals counts the rules with avg or sum, and the option outcome.
func (src *Source) Totals() (n int) {
	for _, rule := range withOutcome(src.Definition) {
		if rule.Value != nil || rule.IsValues() {
			n++
		}
	}
	return n
}
