package check

import (
	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// program is a small linear program: the greatest gain·x, for x ≥ 0 with row·x ≤ limit in each of
// its rows. No limit is negative, so x = 0 is allowed.
//
// gonum's solver cannot be stopped, may cycle, and factors the basis anew at each pivot.
type program struct {
	gain   []float64
	rows   [][]float64
	limits []float64
}

const (
	// pivotTolerance is the size under which a gain or an entry of the tableau counts as 0.
	pivotTolerance = 1e-9
	// pivotsPerVariable bounds the simplex method, which seldom needs more than one.
	pivotsPerVariable = 4
)

// solve returns the best x that the simplex method finds in a bounded number of pivots. It
// overwrites the program.
func (p program) solve(meter *work.Meter) []float64 {
	variables := len(p.gain)
	// Each column and each row stands for a variable. Those of the rows start as their slacks.
	ofColumn := work.Iota(variables)
	ofRow := work.Iota(variables + len(p.rows))[variables:]
	for range pivotsPerVariable * (variables + len(p.rows)) {
		column := floats.MaxIdx(p.gain)
		row := p.tightestRow(column)
		if p.gain[column] < pivotTolerance || row < 0 {
			break
		}
		meter.Spend(len(p.rows) * (4 + variables/8))
		p.pivot(row, column)
		ofRow[row], ofColumn[column] = ofColumn[column], ofRow[row]
	}
	x := make([]float64, variables)
	for row, variable := range ofRow {
		if int(variable) < variables {
			x[variable] = p.limits[row]
		}
	}
	return x
}

// tightestRow returns the row that first stops a column's variable from rising, or -1.
func (p program) tightestRow(column int) int {
	tightest := -1
	for i, row := range p.rows {
		if row[column] < pivotTolerance {
			continue
		}
		if tightest < 0 || p.limits[i]*p.rows[tightest][column] < p.limits[tightest]*row[column] {
			tightest = i
		}
	}
	return tightest
}

// pivot exchanges the variables of a row and a column.
func (p program) pivot(row, column int) {
	own := p.rows[row]
	scale := 1 / own[column]
	own[column] = 1
	floats.Scale(scale, own)
	p.limits[row] *= scale
	eliminate := func(other []float64) (factor float64) {
		factor = other[column]
		other[column] = 0
		floats.AddScaled(other, -factor, own)
		return factor
	}
	for i, other := range p.rows {
		if i != row && other[column] != 0 {
			factor := eliminate(other)
			p.limits[i] = max(0, p.limits[i]-factor*p.limits[row])
		}
	}
	eliminate(p.gain)
}
