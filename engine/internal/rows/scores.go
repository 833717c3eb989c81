package rows

// Scores returns each row's score, as [Rank] has it unless that overflows or vanishes. It
// reuses scratch if that has room.
func Scores(t *Table, weights, scratch []float64) []float64 {
	scores := append(scratch[:0], make([]float64, t.Rows())...)
	for j, c := range t.columns {
		w, origin, divisor := weights[j], t.origins[j], t.scales[j].Divisor
		if w == 0 || t.tops[j] == 0 {
			continue
		} else if c.Ascending {
			w = -w
		}
		for i, v := range c.Values {
			scores[i] += float64(w * ((v - origin) / divisor)) // the conversion forbids a fused multiply-add
		}
	}
	return scores
}
