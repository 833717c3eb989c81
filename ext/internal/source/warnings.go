package source

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/tidy"
)

// Skipped rows fall on a group if it has most of them, if its share of them is this much
// over its share of all rows, and if luck would do that no more often than this.
const leastExcessShare, greatestChance = 0.2, 0.05

// warn lists what is doubtful in rows that are otherwise complete.
func (r *reader) warn(rows *Rows) error {
	scores := tidy.Scores{Ranges: rows.Ranges, Key: r.keys.at}
	for j := range r.columns {
		scores.Columns, scores.Skipped = append(scores.Columns, r.columns[j].asWritten()), append(scores.Skipped, r.columns[j].skippedSum)
	}
	ofValues, err := tidy.WarnOfValues(r.table, scores)
	for _, g := range r.groupings {
		if !g.IsLists() {
			rows.Warnings = slices.Concat(rows.Warnings, g.warnOfMembers(rows.Table.Rows()), g.warnOfSkipped(r.skipped, rows.Table.Rows()))
		}
	}
	rows.Warnings = append(rows.Warnings, ofValues...)
	return err
}

// warnOfMembers warns of a group that has all of so many rows, and of blank values of EACH.
func (g *grouping) warnOfMembers(rows int) (warnings []string) {
	if len(g.groups[0].Rows) == rows {
		warnings = append(warnings, fmt.Sprintf("In %s, the group %s matches every row, so no weights can change its count: correct the group.", g.Text, g.describe(0)))
	}
	if !g.Each {
		return warnings
	}
	blank := 0
	for _, group := range g.groups {
		if slices.ContainsFunc(g.values[group], func(v sqlite.Value) bool { return tidy.Fold(v) == "" }) {
			blank += len(group.Rows)
		}
	}
	const cure = "fill them in, or leave them out with the option where"
	if blank > 0 {
		warnings = append(warnings, fmt.Sprintf("In %s, the value of EACH is blank in %d of the %d rows, and the blank counts as a group: %s.", g.Text, blank, rows, cure))
	}
	if len(g.nulls) > 0 {
		warnings = append(warnings, fmt.Sprintf("In %s, the value of EACH is blank (NULL) in %d of the %d rows, which are in no group: %s.", g.Text, len(g.nulls), rows, cure))
	}
	return warnings
}

// warnOfSkipped warns if the rows that missing=skip left out fall on one group.
func (g *grouping) warnOfSkipped(skipped, kept int) (warnings []string) {
	if skipped == 0 {
		return nil
	}
	test := func(place string, lost, left int) {
		share, population := float64(lost)/float64(skipped), float64(lost+left)/float64(skipped+kept)
		if share > 0.5 && share >= population+leastExcessShare && (distuv.Binomial{N: float64(skipped), P: population}).Survival(float64(lost-1)) <= greatestChance {
			warnings = append(warnings, fmt.Sprintf("In %s, %d of the %d skipped rows are %s, against %.0f%% of all rows, so missing=skip changes who is counted: "+
				"fill them in, or use missing=worst.", g.Text, lost, skipped, place, 100*population))
		}
	}
	if !g.Each {
		for _, s := range g.skipped {
			test("in the group "+g.describe(0), s.rows, len(g.groups[0].Rows))
		}
		test("outside the group "+g.describe(0), g.skippedOutside, kept-len(g.groups[0].Rows))
		return warnings
	}
	left := map[string]int{}
	for _, group := range g.groups {
		left[foldAll(g.values[group])] += len(group.Rows)
	}
	for id, s := range g.skipped { // of which only one can have most
		test("in the group "+describeValues(s.values), s.rows, left[id])
	}
	return warnings
}

// describe names one of the groups for a message.
func (g *grouping) describe(i int) string {
	if g.Each {
		return describeValues(g.values[g.groups[i]])
	}
	return g.groups[i].Name
}
