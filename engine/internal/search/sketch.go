package search

import "context"

// Sketch returns satisfactory weights near the unit vector q, or nil, from a search that
// is cut short and need prove nothing. Many of them fit in the time of a few queries.
func Sketch(ctx context.Context, s *Solver, q []float64) []float64 {
	if s.Check(ctx, q) {
		return q
	}
	b := s.ready(ctx).budget
	rankings := int64(4)
	if b.mayNotFinish() {
		rankings = 8
	}
	return s.Closest(ctx, q, float64(rankings*b.ranking())/float64(b.query()), 100*Tolerance).Weights
}
