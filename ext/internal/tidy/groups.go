package tidy

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/label"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Grouping counts the rows of a rule's one group, or of each of its groups or lists.
type Grouping struct {
	Rule   sql.Rule
	Groups []Group
	// Nulls counts the candidates whose group is NULL.
	Nulls int
	// SkippedOutside counts the rows with some score that missing=skip took from no group.
	SkippedOutside int
}

// Group counts one group's candidates, and the rows that missing=skip took from it.
type Group struct {
	// Values are those that make it, under EACH or PER.
	Values        []value.Value
	Rows, Skipped int
}

// name names one of the groups for a message.
func (g Grouping) name(group Group) string {
	if !g.Rule.Each {
		return g.Rule.Group[0].Text
	}
	return list(group.Values, " with ")
}

// CheckGrouping refuses a group that has nobody.
func CheckGrouping(t *table.Table, g Grouping) error {
	var emptied []string
	rows := 0
	for _, group := range g.Groups {
		rows += group.Rows
		if group.Rows == 0 && group.Skipped > 0 {
			emptied = append(emptied, g.name(group))
		}
	}
	switch {
	case emptied != nil && g.Rule.Each:
		return fmt.Errorf("missing=skip leaves nobody of the group %s, so the rule would pass without it: "+
			"fill in its rows, use missing=worst, or leave it out with the option where", catalog.List(emptied))
	case emptied != nil:
		return errors.New("the group matches no row once missing=skip has left out all of its own: " +
			"fill them in, or use missing=worst")
	case rows > 0:
		return nil
	}
	present, err := describeColumns(t, g.Rule.Group)
	if err != nil {
		return err
	}
	return fmt.Errorf("the group matches no row, and a limit on nobody would only look fair: correct it; %s", present)
}

// ofMembers warns of a group that has all of so many rows, and of blank values of EACH.
func (w *warnings) ofMembers(g Grouping, rows int) {
	if g.Groups[0].Rows == rows {
		w.add("In %s, the group %s matches every row, so no weights can change its count: correct the group",
			g.Rule.Text, g.name(g.Groups[0]))
	}
	if !g.Rule.Each {
		return
	}
	blank := 0
	for _, group := range g.Groups {
		if slices.ContainsFunc(group.Values, func(v value.Value) bool { return label.Likeness(v) == "" }) {
			blank += group.Rows
		}
	}
	const cure = "fill them in, or leave them out with the option where"
	if blank > 0 {
		w.add("In %s, the value of EACH is blank in %d of the %d rows, and the blank counts as a group: %s",
			g.Rule.Text, blank, rows, cure)
	}
	if g.Nulls > 0 {
		w.add("In %s, the value of EACH is blank (NULL) in %d of the %d rows, which are in no group: %s",
			g.Rule.Text, g.Nulls, rows, cure)
	}
}

// Skipped rows fall on a group if it has most of them, if its share of them is this much
// over its share of all rows, and if luck would do that no more often than this.
const (
	leastExcessShare = 0.2
	greatestChance   = 0.05
)

// ofSkipped warns if the rows that missing=skip left out fall on one group.
func (w *warnings) ofSkipped(g Grouping, skipped, kept int) {
	test := func(side string, group Group) {
		if 2*group.Skipped <= skipped {
			return
		}
		share := float64(group.Skipped) / float64(skipped)
		population := float64(group.Skipped+group.Rows) / float64(skipped+kept)
		chance := distuv.Binomial{N: float64(skipped), P: population}.Survival(float64(group.Skipped - 1))
		if share >= population+leastExcessShare && chance <= greatestChance {
			w.add("In %s, %d of the %d skipped rows are %s the group %s, against %.0f%% of all rows, "+
				"so missing=skip changes who is counted: fill them in, or use missing=worst",
				g.Rule.Text, group.Skipped, skipped, side, g.name(group), 100*population)
		}
	}
	for _, group := range g.Groups {
		test("in", group)
	}
	if !g.Rule.Each {
		test("outside", Group{Rows: kept - g.Groups[0].Rows, Skipped: g.SkippedOutside})
	}
}

// series joins the first few of some phrases, and counts the rest.
func series(phrases []string) string {
	const most = 5
	if len(phrases) > most {
		return fmt.Sprintf("%s, and %d more", strings.Join(phrases[:most], ", "), len(phrases)-most)
	}
	return strings.Join(phrases, ", ")
}
