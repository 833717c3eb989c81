package proof

import "github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"

// PartedAtMarks counts the rows that tie with a pass mark under the query q and fall short of it
// under the answer w, in the lists where q breaks a rule and no other row changes sides.
func (j *Judge) PartedAtMarks(q, w []float64) int {
	ps := j.problem.Points
	parted := map[int32]bool{}
	for i := range j.problem.root.cutoffs {
		cutoff := &j.problem.root.cutoffs[i]
		if cutoff.Mark == 0 {
			continue
		}
		items := j.onlyTiesChange(cutoff, q, w)
		if len(items) == 0 || !j.breaksAtMark(i, q) {
			continue
		}
		for _, item := range items {
			for _, row := range ps.RowsAt(item) {
				parted[row] = true
			}
		}
	}
	return len(parted)
}

// onlyTiesChange returns the items that are on different sides of a cutoff's mark under q and w,
// if all of them tie with it under q.
func (j *Judge) onlyTiesChange(cutoff *Cutoff, q, w []float64) (changed []int32) {
	ps := j.problem.Points
	for _, item := range cutoff.Items {
		j.ranking.Spend(2 * len(w))
		if ties.SideOfMark(ps, item, cutoff.Mark, q, exact) == ties.SideOfMark(ps, item, cutoff.Mark, w, exact) {
			continue
		}
		if !ties.TiesWithMark(ps, item, cutoff.Mark, q) {
			return nil
		}
		changed = append(changed, item)
	}
	return changed
}
