package rows

import (
	"math"
	"slices"
)

// AboveMedian returns those of some rows whose score is above their median by more than a share of
// the greatest possible score. There must be some.
func (s *Scoring) AboveMedian(list []int32, share float64) []int32 {
	upperHalf := s.Top(list, len(list)/2+1)
	lowest, secondLowest := math.Inf(1), math.Inf(1)
	for _, row := range upperHalf {
		secondLowest = min(secondLowest, max(lowest, s.scores[row]))
		lowest = min(lowest, s.scores[row])
	}
	median := lowest
	if len(list)%2 == 0 {
		median += (secondLowest - lowest) / 2
	}
	bar := median + share*s.table.Greatest(s.weights)
	return slices.DeleteFunc(upperHalf, func(row int32) bool { return s.scores[row] <= bar })
}
