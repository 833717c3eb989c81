package engine

import (
	"context"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// MaxColumns is the most scoring columns that a table may have.
const MaxColumns = kernel.MaxColumns

// Column is one scoring column.
type Column struct {
	Name string
	// Values has one value per row. NaN counts as the column's worst value.
	Values []float64
	// Remainders, if set, has what rounding to float64 took from each value, as it
	// does from whole numbers past 2^53. Rows whose remainders differ do not tie exactly.
	Remainders []int16
	// Ascending makes lower values better.
	Ascending bool
	// Range, if set, replaces the least and greatest of Values in the scale.
	// Values outside it are not clipped.
	Range *[2]float64
}

// Normalization chooses what a column's values are divided by.
type Normalization int

// The normalizations.
const (
	MinMax   Normalization = iota // the column's range
	ZScore                        // its population standard deviation
	Unscaled                      // 1
	// Raw also subtracts no worst value, so that the score is the formula as published. A
	// column adds its value, or takes it away if it is ascending, even if it is constant. The
	// greatest possible score is then the weighted sum of the largest absolute values.
	Raw
)

// Scale turns a column's value into its part of the score: the value's distance
// from Worst toward Best, over Divisor. A Divisor of 0 marks a constant column,
// which adds nothing. Under [Raw], Divisor is 1 and distances are from 0.
type Scale struct {
	Worst, Best, Divisor float64
}

// Table holds the candidates. Rows are numbered from 0 in the order that breaks
// exact ties. A Table is never changed, and safe for concurrent use.
type Table struct{ scaled *rows.Table }

// NewTable checks the columns and works out their scales. The caller must not
// change their values afterwards.
func NewTable(columns []Column, normalization Normalization) (*Table, error) {
	own := make([]rows.Column, len(columns))
	for j, c := range columns {
		own[j] = rows.Column(c)
	}
	scaled, err := rows.NewTable(own, rows.Normalization(normalization))
	if err != nil {
		return nil, err
	}
	return &Table{scaled}, nil
}

// WithIneligible returns the table with so many more candidates, who are knocked out. They have no
// values and are never ranked or selected, but count in the sizes of groups and lists, and so in every
// rate. A [Group] numbers them from [Table.Rows] up.
func (t *Table) WithIneligible(n int) (*Table, error) {
	scaled, err := t.scaled.WithIneligible(n)
	if err != nil {
		return nil, err
	}
	return &Table{scaled}, nil
}

// Rows returns the number of rows that are ranked.
func (t *Table) Rows() int { return t.scaled.Rows() }

// Candidates returns the number of rows, with the ineligible ones.
func (t *Table) Candidates() int { return t.scaled.Candidates() }

// Scales returns each column's scale.
func (t *Table) Scales() []Scale {
	scales := make([]Scale, t.scaled.Columns())
	for j := range scales {
		scales[j] = Scale(t.scaled.Scale(j))
	}
	return scales
}

// Ranked is a row and its score.
type Ranked struct {
	Row   int
	Score float64
}

// Rank returns all rows, highest score first, and equal scores by row number.
func (t *Table) Rank(ctx context.Context, weights []float64) (ranking []Ranked, err error) {
	if err := t.scaled.CheckWeights(weights); err != nil {
		return nil, err
	}
	err = work.Guard(func() { ranking = rows.Rank[Ranked](ctx, t.scaled, weights) })
	return ranking, err
}

// Scores returns each row's score, in scratch if that has room. They are those of
// [Table.Rank], unless the weights are so extreme that scores overflow or vanish.
func (t *Table) Scores(weights, scratch []float64) ([]float64, error) {
	if err := t.scaled.CheckWeights(weights); err != nil {
		return nil, err
	}
	return rows.Scores(t.scaled, weights, scratch), nil
}
