package tidy

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

const (
	// A group is tiny if it has fewer rows than tinyRows, or less than tinyShare of its list, which is
	// where the US guidelines on selection let a group be left out.
	tinyRows  = 10
	tinyShare = 0.02
	// It must also be so many times smaller than the largest: where all are small, none stands out.
	tinyFactor = 4
	// With fewer selected rows than this at its list's rate, one row moves its ratio by over a tenth.
	steadySelected = 10
)

// ofTinyGroups warns of the groups of an impact ratio that are so small that one person can decide it.
// Of so many candidates, the first are ranked.
func (w *warnings) ofTinyGroups(r engine.Requirement, ranked, rows int) {
	if r.Measure != engine.MeasureImpactRatio {
		return
	}
	var tiny []string
	for i, sizes := range sizesByList(r, rows) {
		listRows := rows
		list := engine.List{Rows: rows, Ineligible: rows - ranked}
		place := ""
		if r.Lists != nil {
			listRows = len(r.Lists[i].Rows)
			eligible, _ := slices.BinarySearch(r.Lists[i].Rows, int32(ranked))
			list = engine.List{Rows: listRows, Ineligible: listRows - eligible}
			place = " in the list " + value.OfText(r.Lists[i].Name).String()
		}
		if r.Tops != nil {
			list.Top = r.Tops[i]
		}
		least := max(r.MinGroup.Least(listRows), 1)
		rate := float64(list.Places(r.Selection)) / float64(listRows)
		if r.Selection.AtMark() {
			rate = 0.5 // the true one depends on the weights
		}
		largest := slices.Max(sizes)
		for g, size := range sizes {
			isSmall := size < tinyRows || float64(size) < tinyShare*float64(listRows)
			if size >= least && isSmall && tinyFactor*size <= largest && rate*float64(size) < steadySelected {
				name := value.OfText(r.Groups[g].Name)
				tiny = append(tiny, fmt.Sprintf("%v (%d of %d rows%s)", name, size, listRows, place))
			}
		}
	}
	if tiny != nil {
		w.addFor(r.Name, "one person can decide the ratio, by being selected or not, in a group as tiny as %s: "+
			"merge such a group with another, have the option min_group leave it unbound, or read the ratio with care",
			series(tiny))
	}
}

// sizesByList returns the size of each of a rule's groups in each of its lists, or in all of so many rows.
func sizesByList(r engine.Requirement, rows int) [][]int {
	sizes := make([][]int, max(1, len(r.Lists)))
	for i := range sizes {
		sizes[i] = make([]int, len(r.Groups))
	}
	listOf := make([]uint16, rows) // there are at most 1,024 lists
	for i, members := range r.Lists {
		for _, row := range members.Rows {
			listOf[row] = uint16(i)
		}
	}
	for g, group := range r.Groups {
		for _, row := range group.Rows {
			sizes[listOf[row]][g]++
		}
	}
	return sizes
}
