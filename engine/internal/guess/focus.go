package guess

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// focus chooses the rows for weights that differ from centre by a normal mix of some axes.
// If most is above 0, it takes about that many items for each cut, whatever the axes' length.
func (e *estimator) focus(centre []float64, axes [][]float64, most int) {
	for i := range e.cuts {
		c := &e.cuts[i]
		if i == 0 || c.all != e.cuts[i-1].all {
			e.centre = c.all.scores(e.meter, e.centre, centre)
		}
		lo, hi, ref := e.locate(c, centre)
		e.spread = work.Sized(e.spread, len(e.centre))
		clear(e.spread)
		for _, axis := range axes {
			e.scores = c.all.scores(e.meter, e.scores, axis)
			kernel.AddSquares(e.spread, e.scores, c.offset(&ref, axis))
		}
		deviations := float32(3)
		if most > 0 {
			deviations = e.deviationsHolding(most, lo, hi)
		}
		near := e.itemsNear(c, lo, hi, deviations)
		e.meter.Spend(len(e.centre)/2 + len(near)*(2+len(centre)/4))
		e.noteAbove(c, hi, near)
		c.fill(e.points, near, &ref)
	}
}

// itemsNear returns the items whose scores lie within so many standard deviations of the levels
// from lo to hi. It counts those that are higher as being above the cut.
func (e *estimator) itemsNear(c *cut, lo, hi, deviations float32) []int32 {
	c.above = 0
	c.aboveIn = work.Sized(c.aboveIn, len(e.points.Groups))
	clear(c.aboveIn)
	e.kept = work.Sized(e.kept, len(e.centre))
	n := 0
	start := int32(0)
	for _, run := range c.all.runs {
		above := int32(0)
		for at := start; at < run.end; at++ {
			score := e.centre[at]
			apart := max(score-hi, lo-score, 0)
			if apart*apart <= deviations*deviations*e.spread[at] && c.all.sizes[at] > 0 {
				e.kept[n] = c.all.items[at]
				n++
			} else if score > hi {
				above += c.all.sizes[at]
			}
		}
		start = run.end
		c.above += above
		for _, g := range e.points.GroupsOf[run.class] {
			c.aboveIn[g] += above
		}
	}
	return e.kept[:n]
}

// deviationsHolding returns within how many standard deviations of the levels from lo to hi about so many items lie.
func (e *estimator) deviationsHolding(most int, lo, hi float32) float32 {
	// The histogram is of the squared deviations' top bits, which are about their logarithms.
	const (
		buckets     = 256
		droppedBits = 21     // which leaves the exponent and two more bits: four buckets for each doubling
		firstBucket = 4 * 64 // the top bits of 2^-63
	)
	var counts [buckets + 1]int
	for at, score := range e.centre {
		apart := max(score-hi, lo-score, 0)
		squared := apart * apart / (e.spread[at] + 1e-30)
		bucket := int(math.Float32bits(squared)>>droppedBits) - firstBucket
		counts[min(max(bucket, 0), buckets)]++
	}
	e.meter.Spend(len(e.centre) / 2)
	bucket := 0
	for ; bucket < buckets && most > 0; bucket++ {
		most -= counts[bucket]
	}
	squared := math.Float32frombits(uint32(bucket+firstBucket) << droppedBits)
	return float32(math.Sqrt(float64(squared)))
}

// offset returns the score of a row under w, less that of its list's ref.
func (c *cut) offset(row *kernel.Vec, w []float64) float32 {
	return float32(geom.Dot(w, row[:]) - geom.Dot(w, c.all.ref[:]))
}

// locate returns the levels between which some rows around a cut lie under the centre,
// and the mean of those rows, or else its mark. It sets the cut's spacing.
func (e *estimator) locate(c *cut, centre []float64) (lo, hi float32, mean kernel.Vec) {
	const around = 16
	if c.mark != 0 {
		level := c.offset(&c.ref, centre)
		return level - 1e-6, level + 1e-6, c.ref
	}
	first := max(1, c.checks[0].K-around)
	last := min(c.all.rows, c.checks[len(c.checks)-1].K+around)
	lo, hi = c.all.bracket(e.meter, e.centre, first, last, 2*around, c.offset(&c.ref, centre), c.spacing)
	e.places = work.Sized(e.places, len(e.centre))
	total := 0.0
	least, greatest := hi, lo
	for _, at := range kernel.Between(e.places, e.centre, lo, hi) {
		if size := float64(c.all.sizes[at]); size > 0 {
			total += size
			least = min(least, e.centre[at])
			greatest = max(greatest, e.centre[at])
			floats.AddScaled(mean[:len(centre)], size, e.points.Gains.Row(c.all.items[at]))
		}
	}
	floats.Scale(1/total, mean[:])
	c.spacing = max((greatest-least)/float32(total), 1e-20)
	return least, greatest, mean
}
