// Package impact makes the adverse-impact table: each group's selection rate, its ratio to the
// highest, and whether the gap could be chance.
//
// It describes one plain ranking, and decides no verdict. It runs under work.Guard.
package impact

import (
	"context"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Impact is how one group fares in one list's selection. A figure that does not apply is NaN.
type Impact struct {
	// Rule is the rule's index in the oracle. List is nil for the whole table.
	Rule int
	List *rows.Group
	// Group is nil for the candidates whose group is unknown, and where IsOthers marks the rest
	// beside a rule's one group.
	Group    *rows.Group
	IsOthers bool
	Role     Role
	// Rate is Selected over Candidates, and Ratio that over the reference's rate.
	Candidates, Selected int
	Rate, Ratio          float64
	// Z is the pooled two-proportion statistic against the reference, and PValue is from Fisher's
	// exact test, two-sided.
	Z, PValue float64
	// ScoringRate is the share of the group that scores above its list's median, and ScoringRatio
	// that over the highest such share among the reference and the compared groups.
	ScoringRate, ScoringRatio float64

	aboveMedian int
}

// Role is a group's part in the comparison.
type Role uint8

// The roles.
const (
	Compared  Role = iota
	Reference      // it has the highest rate, and of equals it is the largest
	Small          // it is under the rule's least size, and is only shown
	Unknown        // the candidates whose group is unknown, who are only shown
)

// String returns the role as SQL shows it.
func (r Role) String() string {
	switch r {
	case Compared:
		return "compared"
	case Reference:
		return "reference"
	case Small:
		return "small"
	case Unknown:
	}
	return "unknown"
}

func (i *Impact) selection() rate { return rate{part: i.Selected, whole: i.Candidates} }
func (i *Impact) scoring() rate   { return rate{part: i.aboveMedian, whole: i.Candidates} }

// OfRule returns the table of a count, a share or an impact ratio, list by list.
func OfRule(ctx context.Context, table *rows.Table, scoring *rows.Scoring, r *rule.Written) (all []Impact) {
	unknown := &rows.Group{Rows: r.Ungrouped}
	classes := rows.Classify(table.Rows(), append(slices.Clip(r.Groups), unknown), func() { work.Poll(ctx) })
	for _, list := range r.Census {
		work.Poll(ctx)
		selected, aboveMedian := favoured(scoring, r, list)
		selectedIn := countByGroup(&classes, selected)
		aboveMedianIn := countByGroup(&classes, aboveMedian)
		of := func(g *rows.Group, size int) Impact {
			id := classes.GroupID[g]
			return Impact{Candidates: size, Selected: selectedIn[id], aboveMedian: aboveMedianIn[id]}
		}
		var groups []Impact
		for i, g := range list.Groups {
			group := of(g, list.Sizes[i])
			group.Group = g
			if list.IsSmall(i) {
				group.Role = Small
			}
			groups = append(groups, group)
		}
		ungrouped := of(unknown, list.Ungrouped)
		ungrouped.Role = Unknown
		if len(r.Groups) == 1 && !r.Each {
			groups = append(groups, Impact{
				IsOthers:    true,
				Candidates:  list.Rows - groups[0].Candidates - ungrouped.Candidates,
				Selected:    len(selected) - groups[0].Selected - ungrouped.Selected,
				aboveMedian: len(aboveMedian) - groups[0].aboveMedian - ungrouped.aboveMedian,
			})
		}
		if ungrouped.Candidates > 0 {
			groups = append(groups, ungrouped)
		}
		for i := range groups {
			groups[i].Rule = r.Number
			groups[i].List = list.Members
		}
		compare(groups)
		all = append(all, groups...)
	}
	return all
}

// favoured returns the rows of a list that a rule selects, and those that score above its median.
func favoured(scoring *rows.Scoring, r *rule.Written, list rule.List) (selected, aboveMedian []int32) {
	if list.Ranked() == 0 {
		return nil, nil
	}
	ranked := list.RankedRows()
	return proof.Select(scoring, list.Selection(r.Selection), ranked), proof.AboveMedian(scoring, ranked)
}

func countByGroup(classes *rows.Classes, members []int32) []int {
	counts := make([]int, len(classes.Groups))
	for _, row := range members {
		for _, id := range classes.GroupsOf[classes.ClassOf[row]] {
			counts[id]++
		}
	}
	return counts
}

// compare chooses the reference among the groups of one list, and works out their figures.
func compare(groups []Impact) {
	var compared []*Impact
	for i := range groups {
		g := &groups[i]
		g.Rate = g.selection().value()
		g.ScoringRate = g.scoring().value()
		for _, figure := range []*float64{&g.Ratio, &g.Z, &g.PValue, &g.ScoringRatio} {
			*figure = math.NaN()
		}
		if g.Role == Compared && g.Candidates > 0 {
			compared = append(compared, g)
		}
	}
	if compared == nil {
		return
	}
	reference := slices.MaxFunc(compared, func(a, b *Impact) int {
		if lead := a.selection().lead(b.selection()); lead != 0 {
			return lead
		}
		return a.Candidates - b.Candidates
	})
	reference.Role = Reference
	bestScoring := slices.MaxFunc(compared, func(a, b *Impact) int { return a.scoring().lead(b.scoring()) })
	for _, g := range compared {
		g.Ratio = g.selection().over(reference.selection())
		g.ScoringRatio = g.scoring().over(bestScoring.scoring())
		if g != reference {
			g.Z = pooledZ(g.selection(), reference.selection())
			g.PValue = fisherExact(g.selection(), reference.selection())
		}
	}
}
