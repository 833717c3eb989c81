package guess

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// nearDeviations is within how many standard deviations of a cut a row takes part.
	nearDeviations = 3
	// wideDeviations is the same for the rows from which the next widePeriod choices are made.
	wideDeviations = 7
	widePeriod     = 4
)

// focus chooses the rows for weights that differ from centre by a normal mix of some axes.
// If most is above 0, it takes about that many items for each cut, whatever the axes' length.
func (e *estimator) focus(centre []float64, axes [][]float64, most int) {
	for i := range e.cuts {
		c := &e.cuts[i]
		near := e.measure(c, c.all, centre, axes)
		deviations := float32(nearDeviations)
		if most > 0 {
			deviations = e.deviationsHolding(most, near.lo, near.hi)
		}
		e.choose(c, &c.selection, near, deviations)
	}
}

// follow is focus for the turn-th time in a row, on weights that move by little. Most turns
// choose from the rows that an earlier one set aside.
func (e *estimator) follow(centre []float64, axes [][]float64, turn int) {
	for i := range e.cuts {
		c := &e.cuts[i]
		if turn%widePeriod != 0 && c.hasWide {
			e.choose(c, &c.selection, e.measure(c, &c.wide, centre, axes), nearDeviations)
			continue
		}
		near := e.measure(c, c.all, centre, axes)
		e.choose(c, &c.selection, near, nearDeviations)
		// It repays making only if it holds few rows. It keeps counts of the rest, and no totals.
		c.hasWide = 16*len(c.items) < len(c.all.items) && !c.isTotal
		if c.hasWide {
			e.choose(c, &c.wide, near, wideDeviations)
		}
	}
}

// vicinity is the levels between which some rows around a cut lie, and the mean of those rows.
type vicinity struct {
	among  *selection
	lo, hi float32
	mean   kernel.Vec
}

// measure locates a cut among some items, and sets their scores under centre, and the variances of those.
func (e *estimator) measure(c *cut, among *selection, centre []float64, axes [][]float64) vicinity {
	e.centre = among.scores(e.meter, e.centre, centre)
	near := e.locate(c, among, centre)
	e.spread = work.Sized(e.spread, len(e.centre))
	clear(e.spread)
	for _, axis := range axes {
		e.scores = among.scores(e.meter, e.scores, axis)
		kernel.AddSquares(e.spread, e.scores, among.offset(&near.mean, axis))
	}
	e.meter.Spend(len(e.centre) * len(axes) / 32)
	return near
}

// choose fills a selection with the items last measured whose scores lie within so many standard
// deviations of a cut's vicinity. It counts those that are higher as being above the cut.
func (e *estimator) choose(c *cut, chosen *selection, near vicinity, deviations float32) {
	among := near.among
	chosen.above = among.above
	chosen.aboveIn = append(chosen.aboveIn[:0], among.aboveIn...)
	e.places = work.Sized(e.places, len(e.centre))
	e.kept = e.kept[:0]
	start := int32(0)
	for _, run := range among.runs {
		scores, sizes := e.centre[start:run.end], among.sizes[start:run.end]
		above, _ := kernel.Above(scores, sizes, near.hi, near.hi)
		for _, at := range kernel.Near(e.places, scores, e.spread[start:run.end], near.lo, near.hi, deviations) {
			if scores[at] > near.hi {
				above -= sizes[at]
			}
			if sizes[at] > 0 {
				e.kept = append(e.kept, among.items[start+at])
			}
		}
		start = run.end
		chosen.above += above
		for _, g := range e.points.GroupsOf[run.class] {
			chosen.aboveIn[g] += above
		}
	}
	e.meter.Spend(len(e.centre)/12 + len(e.kept)*(2+e.points.Columns()/4))
	e.noteAbove(c, near.hi, e.kept)
	chosen.fill(e.points, e.kept, &near.mean)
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

// offset returns the score of a row under w, less that of the list's ref.
func (s *shortlist) offset(row *kernel.Vec, w []float64) float32 {
	return float32(geom.Dot(w, row[:]) - geom.Dot(w, s.ref[:]))
}

// locate returns the vicinity of a cut under the centre. That of a pass mark is the mark itself.
// It sets the cut's spacing.
func (e *estimator) locate(c *cut, among *selection, centre []float64) vicinity {
	const around = 16
	level := among.offset(&c.ref, centre)
	if c.mark != 0 {
		return vicinity{among: among, lo: level - 1e-6, hi: level + 1e-6, mean: c.ref}
	}
	first := max(1, c.checks[0].K-among.above-around)
	last := min(among.rows, c.checks[len(c.checks)-1].K-among.above+around)
	lo, hi := among.bracket(e.meter, e.centre, first, last, 2*around, level, c.spacing)
	e.places = work.Sized(e.places, len(e.centre))
	var mean kernel.Vec
	total := 0.0
	least, greatest := hi, lo
	for _, at := range kernel.Between(e.places, e.centre, lo, hi) {
		if size := float64(among.sizes[at]); size > 0 {
			total += size
			least = min(least, e.centre[at])
			greatest = max(greatest, e.centre[at])
			floats.AddScaled(mean[:len(centre)], size, e.points.Gains.Row(among.items[at]))
		}
	}
	floats.Scale(1/total, mean[:])
	c.spacing = max((greatest-least)/float32(total), 1e-20)
	return vicinity{among: among, lo: least, hi: greatest, mean: mean}
}
