package check

import (
	"sort"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// mostRatioCounts bounds the groups' counts that are tried for one ratio. The search finds what this misses.
const mostRatioCounts = 20_000

// refutesRatio reports whether no whole numbers of rows fill the top of an impact ratio, and meet it. That is so
// of a ratio near 1 unless the groups' sizes happen to allow it, and a search would take long to find that out.
func (ar arithmetic) refutesRatio(ratio *rule.Rule) bool {
	r := OfRatio(ar.points, ratio).Ratio
	places := min(int32(ratio.K), ar.list.Rows)
	grouped, areDisjoint := ar.rowsIn(r.Groups)
	needed := places - (ar.list.Rows - grouped) // of the groups' rows
	if !areDisjoint || needed <= 0 {
		return false
	}
	tried := 0
	// Some group has the highest rate. That leaves each group a range of counts.
	for leader, group := range r.Groups {
		ranges := func(count int) (fewest, most int32, exist bool) {
			tried += len(r.Groups)
			return ar.countsBeside(r, r.Rate(leader, int32(count)))
		}
		rows := int(ar.list.GroupRows[group])
		count := sort.Search(rows+1, func(count int) bool {
			_, most, _ := ranges(count)
			return most >= needed
		})
		for ; count <= rows; count++ {
			fewest, _, exist := ranges(count)
			if fewest > places {
				break
			}
			if exist || tried > mostRatioCounts {
				return false
			}
		}
		if tried > mostRatioCounts {
			return false
		}
	}
	return true
}

// rowsIn returns how many of the list's rows are in some groups, unless one is in two of them.
func (ar arithmetic) rowsIn(groups []int32) (rows int32, areDisjoint bool) {
	ar.meter.Spend(len(groups) + len(ar.list.ClassRows))
	isListed := make([]bool, len(ar.points.Groups))
	listedRows := int32(0)
	for _, g := range groups {
		isListed[g] = true
		listedRows += ar.list.GroupRows[g]
	}
	for class, size := range ar.list.ClassRows {
		for _, g := range ar.points.GroupsOf[class] {
			if isListed[g] {
				rows += size
				break
			}
		}
	}
	return rows, rows == listedRows
}

// countsBeside adds up the fewest and the most rows that a ratio's groups can have beside the highest rate. It also
// reports whether each has a count that will do.
func (ar arithmetic) countsBeside(r *Ratio, highest Rate) (fewest, most int32, exist bool) {
	ar.meter.Spend(16 * len(r.Groups))
	exist = true
	for i, g := range r.Groups {
		rows := ar.list.GroupRows[g]
		own := int32(min(highest.Count*uint64(r.Sizes[i])/highest.Size, uint64(rows)))
		least := int32(sort.Search(int(rows)+1, func(n int) bool { return r.Allows(r.Rate(i, int32(n)), highest) }))
		fewest += least
		most += own
		exist = exist && least <= own
	}
	return fewest, most, exist
}
