package tidy

import (
	"cmp"
	"fmt"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

const (
	// markSlack is how far, as a share of the scores' size, a mark must lie above them all. It is well
	// beyond a near-tie.
	markSlack = 1e-9
	// A mark up to 1 looks like a share where every column's scores reach shareContrast.
	shareContrast = 10
)

// scoreSpan bounds the scores under all weights that sum to the total, or else to 1.
type scoreSpan struct {
	least, greatest float64
	// lowestTop is the greatest score that every column reaches on its own.
	lowestTop float64
}

// span returns the bounds of the scores under some normalization. Only raw scores need no divisors.
func (s Scores) span(d *sql.Definition, raw bool) scoreSpan {
	span := scoreSpan{least: math.Inf(1), greatest: math.Inf(-1), lowestTop: math.Inf(1)}
	for j, values := range s.Columns {
		sign, worst := 1.0, s.Ranges[j][0]
		if d.Scoring[j].Ascending {
			sign, worst = -1, s.Ranges[j][1]
		}
		top := math.Inf(-1)
		for _, v := range values {
			if math.IsNaN(v) {
				v = worst
			}
			part := 0.0
			if raw {
				part = sign * v
			} else if s.Divisors[j] != 0 {
				part = sign * (v - worst) / s.Divisors[j]
			}
			span.least = min(span.least, part+0) // adding 0 turns -0 into 0
			top = max(top, part+0)
		}
		span.greatest = max(span.greatest, top)
		span.lowestTop = min(span.lowestTop, top)
	}
	sum := cmp.Or(d.Total, 1)
	return scoreSpan{least: sum * span.least, greatest: sum * span.greatest, lowestTop: sum * span.lowestTop}
}

// ofMark warns of a pass mark that is on another scale than the scores or the weights.
func (w *warnings) ofMark(d *sql.Definition, r engine.Requirement, s Scores) {
	if !r.Selection.AtMark() {
		return
	}
	mark := r.Selection.Mark
	span := s.span(d, d.Normalize == engine.Raw)
	weights := "the weights scaled to sum to 1"
	if d.Total != 0 {
		weights = fmt.Sprintf("points that add up to %.15g", d.Total)
	}
	scores := fmt.Sprintf("with %s, scores lie between %.6g and %.6g", weights, span.least, span.greatest)
	looksLikeShare := 0 < mark && mark <= 1 && d.Normalize != engine.MinMax && d.Total == 0
	const shareCure = "if the mark is a share of the columns' ranges, use normalize=minmax; else give it as a score"
	switch {
	case mark > span.greatest+markSlack*max(math.Abs(span.least), math.Abs(span.greatest)):
		w.addFor(r.Name, "nobody can reach the pass mark %g, since %s: %s", mark, scores, highMarkCure(d, mark, s))
	case mark <= span.least && looksLikeShare:
		w.addFor(r.Name, "everybody reaches the pass mark %g, since %s: %s", mark, scores, shareCure)
	case mark <= span.least:
		w.addFor(r.Name, "everybody reaches the pass mark %g, since %s: give a mark on that scale", mark, scores)
	case looksLikeShare && span.lowestTop >= shareContrast && d.Normalize != engine.ZScore:
		w.addFor(r.Name, "the pass mark %g may be on another scale, since %s: %s", mark, scores, shareCure)
	}
}

// highMarkCure returns the cures for a mark that is above every score.
func highMarkCure(d *sql.Definition, mark float64, s Scores) string {
	const points = "if the mark is in the points of a scorecard, "
	const giveTotal = "give their sum as the option total"
	const useRaw = "if the mark is in the columns' own units, use normalize=raw; "
	isInRawReach := d.Normalize != engine.Raw && mark <= s.span(d, true).greatest
	switch {
	case d.Total != 0 && isInRawReach:
		return useRaw + "else give a mark on that scale"
	case d.Total != 0:
		return "give a mark on that scale, or correct the total"
	case d.Normalize == engine.Raw:
		return points + giveTotal
	case isInRawReach:
		return useRaw + points + "also " + giveTotal
	}
	return points + "use normalize=raw, and " + giveTotal + "; else give a mark on that scale"
}
