package store

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// Intervals divide two-column weights by their slope, the second weight over the first,
// which keeps full precision next to both axes.
type Intervals []Interval

// Interval starts where the one before it ends. The last ends at +Inf.
type Interval struct {
	Verdict proof.Verdict
	end     float64
	// first and last are the functions just inside the ends of a satisfactory one.
	// A mixed one may have them too.
	first, last int32
}

func slope(w []float64) float64 { return w[1] / math.Abs(w[0]) }

// atSlope returns the unit vector with a slope.
func atSlope(s float64) []float64 {
	if s > 1 {
		return geom.Unit([]float64{1 / s, 1})
	}
	return geom.Unit([]float64{1, s})
}

// Find returns the number of the interval that holds w.
func (all Intervals) Find(w []float64) int {
	s := slope(w)
	return sort.Search(len(all)-1, func(i int) bool { return all[i].end >= s })
}

// LookUp returns the function nearest to the unit vector q, and the angle to the nearest
// interval that is not ruled out, which is +Inf if all are.
func (all Intervals) LookUp(f *Functions, q []float64) (best proof.Incumbent, lowerBound float64) {
	return all.LookUpWithin(f, q, q, proof.Limits{})
}

// LookUpWithin is LookUp under more limits than the intervals were built for. from is the nearest to q
// of the weights that those allow.
func (all Intervals) LookUpWithin(
	f *Functions, q, from []float64, limits proof.Limits,
) (best proof.Incumbent, lowerBound float64) {
	best = proof.NewIncumbent(q)
	lowerBound = math.Inf(1)
	at := all.Find(from)
	if !all[at].Verdict.RuledOut() {
		lowerBound = 0
	}
	for _, step := range [2]int{-1, 1} {
		for i := at; i >= 0 && i < len(all); i += step {
			iv := &all[i]
			if !iv.Verdict.RuledOut() && i != at {
				edge := atSlope(all[min(i, i-step)].end)
				if isClearlyOutside(limits, edge) { // and so is all that lies beyond it
					break
				}
				lowerBound = min(lowerBound, geom.Angle(q, edge))
			}
			if iv.first != none {
				best.Offer(limits.Admit(f.At(iv.first)))
				best.Offer(limits.Admit(f.At(iv.last)))
				break
			}
		}
	}
	return best, lowerBound
}

// isClearlyOutside reports whether w breaks a limit by far more than rounding or a near-tie could explain.
func isClearlyOutside(limits proof.Limits, w []float64) bool {
	depth, _ := limits.Cone().Depth(w)
	return depth < -1e-6
}

func (all Intervals) regions(f *Functions) (regions []Region) {
	from := geom.Shares(atSlope(0))
	for _, iv := range all {
		to := geom.Shares(atSlope(iv.end))
		if n := len(regions); n > 0 && alike(regions[n-1].Verdict, iv.Verdict) {
			regions[n-1].Bounds[0][0] = to[0]
			regions[n-1].Bounds[1][1] = to[1]
		} else {
			function := iv.first
			if function == none {
				function = f.nearest(geom.Direction(floats.AddTo(make([]float64, 2), from, to)))
			}
			bounds := [][2]float64{{to[0], from[0]}, {from[1], to[1]}} // the first weight falls as the second rises
			regions = append(regions, Region{Verdict: iv.Verdict, Bounds: bounds, Function: f.At(function)})
		}
		from = to
	}
	return regions
}

// IntervalDraft gathers intervals, by rising slope, and joins neighbours that are alike.
type IntervalDraft []draftInterval

type draftInterval struct {
	verdict proof.Verdict
	end     float64
	ends    [2]proof.Witness
}

// Add adds the interval up to the weights end. ends are witnesses just inside its ends:
// both, or for one that is not satisfactory perhaps neither.
func (d *IntervalDraft) Add(v proof.Verdict, end []float64, ends [2]proof.Witness) {
	d.add(draftInterval{verdict: v, end: slope(end), ends: ends})
}

func (d *IntervalDraft) add(next draftInterval) {
	if n := len(*d); n > 0 {
		last := &(*d)[n-1]
		next.end = max(next.end, last.end)
		if last.verdict == next.verdict && last.ends[0].Found() == next.ends[0].Found() {
			last.end = next.end
			last.ends[1] = next.ends[1]
			return
		}
	}
	*d = append(*d, next)
}

// AddApart adds the interval up to the weights end, with no witnesses, and does not join it to the last.
func (d *IntervalDraft) AddApart(v proof.Verdict, end []float64) {
	next := draftInterval{verdict: v, end: slope(end)}
	if n := len(*d); n > 0 {
		next.end = max(next.end, (*d)[n-1].end)
	}
	*d = append(*d, next)
}

// Index returns the index of a draft that covers all slopes.
func (d *IntervalDraft) Index() *Index {
	ix := Empty(2)
	var found []proof.Witness
	for _, next := range *d {
		iv := Interval{Verdict: next.verdict, end: next.end, first: none, last: none}
		if next.ends[0].Found() {
			iv.first = int32(len(found))
			iv.last = iv.first + 1
			found = append(found, next.ends[:]...)
		}
		ix.Intervals = append(ix.Intervals, iv)
	}
	ix.Intervals[len(ix.Intervals)-1].end = math.Inf(1)
	ix.Functions = NewFunctions(2, found)
	return ix
}
