package proof

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Select returns, in any order, the rows of a list that a plain ranking selects. A row that
// is near-tied with a pass mark reaches it.
func Select(scoring *rows.Scoring, selection rule.Selection, list []int32) []int32 {
	if selection.AtMark() {
		return scoring.Reaching(list, selection.Mark, ties.NearTie)
	}
	return scoring.Top(list, selection.Places(len(list)))
}

// AboveMedian returns the rows of a list that score above its median by more than a near-tie.
func AboveMedian(scoring *rows.Scoring, list []int32) []int32 {
	return scoring.AboveMedian(list, ties.NearTie)
}
