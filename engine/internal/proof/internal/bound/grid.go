package bound

import (
	"iter"
	"math"
	"math/bits"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/kernel"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/check"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// Grid divides a box into parts, and bounds counts in all of them side by side. Its
// argument is that of a [Histogram], and all the parts together cost about as much as one cell.
type Grid struct {
	*Intervals

	// These describe the box that the grid was last laid over.
	cutoffs  []Cutoff
	refs     []kernel.Vec // by cutoff: the row that its scores are relative to
	frame    Frame
	halfUnit float64 // half of 1 over the greatest score
	parts    geom.Tiling
	axes     []kernel.GridAxis
	left     Parts // those that are not ruled out

	// The rest is scratch space.
	ref          *kernel.Vec                // of the cutoff at hand
	most, fewest [mostGridGroups]stepCounts // by group of a ratio
	rows         []kernel.GridRow           // one side's items, and then its rivals
	scores       []kernel.Levels
	onSide       []uint8 // by class: 1 or 0
	bisection    kernel.Bisection
}

// A tiling has as many boxes as the kernels take.
var _ [geom.MostTiles]float32 = kernel.Levels{}

// stepCounts has a count for each step of a level, and each part.
type stepCounts [markSteps]kernel.Counts

// Parts is a set of a grid's parts, with a bit for each.
type Parts uint32

// Has reports whether a part is in the set.
func (p Parts) Has(part int) bool { return p>>part&1 == 1 }

// All yields the parts in order.
func (p Parts) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for rest := p; rest != 0 && yield(bits.TrailingZeros32(uint32(rest))); {
			rest &= rest - 1
		}
	}
}

// Len returns the number of parts.
func (p Parts) Len() int { return bits.OnesCount32(uint32(p)) }

const (
	// bisections is how many levels are tried in each part.
	bisections = 8
	// markSteps is the most steps of a level: see [levelSteps].
	markSteps = 8
	// mostGridGroups is the most groups of a ratio that a grid counts.
	mostGridGroups = 6
	// mostGridChecks is the most open checks of one cutoff that a grid tries.
	mostGridChecks = 4
	// narrowestAxis is the least width, as a share of the weight, that a grid divides.
	narrowestAxis = 1e-9
	// leastScore is the least greatest score for which all values stay finite in single precision.
	leastScore = 1e-20
)

// Divide lays the grid over a box, over which some cutoffs were narrowed. It leaves out weights
// w with normal·w+offset below 0. It returns false if the box is too small to divide, or if
// all the cutoffs are about totals, which a grid does not bound.
func (g *Grid) Divide(box geom.Box, cutoffs []Cutoff, normal []float64, offset float64) bool {
	g.cutoffs = cutoffs
	g.frame = BoxFrame(g.Points, box)
	counts := func(b Cutoff) bool { return !b.IsTotal() }
	if g.frame.most < leastScore || !slices.ContainsFunc(cutoffs, counts) {
		return false
	}
	g.halfUnit = 0.5 / g.frame.most
	spread := g.chooseRefs()
	divisible := false
	for j := range box.Lo() {
		if box.Width(j) <= narrowestAxis*box.Hi()[j] {
			spread[j] = 0
		}
		divisible = divisible || spread[j] > 0
	}
	if !divisible {
		return false
	}
	g.Spend(70 * g.Columns())
	g.parts.Cover(box, spread[:g.Columns()], normal, offset)
	g.axes = work.Sized(g.axes, g.Columns())[:0]
	for j := range box.Lo() {
		if box.Width(j) > 0 {
			g.addAxis(j)
		}
	}
	return true
}

// addAxis notes a column along which the parts extend.
func (g *Grid) addAxis(column int) {
	g.axes = g.axes[:len(g.axes)+1]
	g.axes[len(g.axes)-1] = kernel.GridAxis{Column: column, Reach: g.frame.box.Half[column] / g.frame.most}
}

// place notes where some parts lie along each axis, once they have shrunk to a share of their widths.
func (g *Grid) place(parts Parts, share float64) {
	for a := range g.axes {
		axis := &g.axes[a]
		j := axis.Column
		mid, half := g.frame.box.Mid[j], g.frame.box.Half[j]
		for i := range parts.All() {
			part := g.parts.Tile(i)
			inset := (1 - share) / 2 * part.Width(j)
			axis.Ends[0][i] = float32((part.Lo()[j] + inset - mid) / half)
			axis.Ends[1][i] = float32((part.Hi()[j] - inset - mid) / half)
		}
	}
}

// chooseRefs sets each cutoff's ref, and returns how much the rows then spread along each axis.
func (g *Grid) chooseRefs() (total kernel.Vec) {
	g.refs = work.Sized(g.refs, len(g.cutoffs))
	for i := range g.cutoffs {
		b := &g.cutoffs[i]
		ref := &g.refs[i]
		*ref = b.Ref
		if levelSteps(b) > 1 {
			*ref = g.Typical(b.Items)
		}
		spread := g.Gains.Spread(b.Items, ref)
		for j := range g.Columns() {
			common := float64(len(b.Items)) * math.Abs(ref[j]-b.Ref[j])
			total[j] += spread[j] + common*2/markSteps
		}
	}
	return total
}

// Part returns one of the parts, which lasts until the grid is next laid.
func (g *Grid) Part(i int) geom.Box { return g.parts.Tile(i) }

// Sift returns the parts in which no check of the cutoffs is shown to fail.
func (g *Grid) Sift() Parts { return g.SiftShrunk(Parts(uint64(1)<<g.parts.Len()-1), 1) }

// SiftShrunk is [Grid.Sift] for some of the parts, each shrunk around its centre to a share of its width.
// Unless that is 1, it proves nothing of the parts themselves.
func (g *Grid) SiftShrunk(parts Parts, share float64) Parts {
	g.place(parts, share)
	g.left = parts
	for i := range g.cutoffs {
		b := &g.cutoffs[i]
		if b.IsTotal() {
			continue
		}
		checks := b.Open
		if len(checks) > mostGridChecks && b.weak.check != nil {
			checks = []*check.Check{b.weak.check}
		}
		g.ref = &g.refs[i]
		for a := range g.axes {
			g.axes[a].Ref = g.ref[g.axes[a].Column]
		}
		g.Of(&g.frame, b.Items, g.ref)
		for _, c := range checks[:min(len(checks), mostGridChecks)] {
			switch {
			case c.Ratio != nil:
				g.siftRatio(b, c)
			case c.Share != nil:
				g.siftShare(b, side{group: c.Group}, c.Share.Own)
				g.siftShare(b, side{group: c.Group, outside: true}, c.Share.Others)
			default:
				g.siftQuota(b, c)
			}
			if g.left == 0 {
				return 0
			}
		}
	}
	return g.left
}

// side is the rows of a group, or those outside it.
type side struct {
	group   int32
	outside bool
}

func (s side) rivals() side { return side{group: s.group, outside: !s.outside} }

// above returns the side's rows among those that a cutoff has shed as surely selected.
func (s side) above(b *Cutoff) int32 {
	if s.outside {
		return b.Above - b.AboveIn[s.group]
	}
	return b.AboveIn[s.group]
}

func (g *Grid) siftQuota(b *Cutoff, c *check.Check) {
	members := side{group: c.Group}
	most, fewest := &g.most[0], &g.fewest[0]
	if c.Min > members.above(b) {
		g.count(b, c.K, members, most, fewest)
		g.ruleOut(b, func(step, part int) bool { return most[step][part] < c.Min })
	}
	if c.Max < members.above(b)+b.rows && (b.Mark != 0 || c.Max < c.K) {
		g.count(b, c.K, members.rivals(), most, fewest)
		g.ruleOut(b, func(step, part int) bool { return fewest[step][part] > c.Max })
	}
}

func (g *Grid) siftShare(b *Cutoff, s side, least check.Fraction) {
	if least.Num == 0 {
		return
	}
	most, fewest := &g.most[0], &g.fewest[0]
	g.count(b, 0, s, most, fewest)
	g.ruleOut(b, func(step, part int) bool {
		own := most[step][part]
		return own == 0 || int64(own)*least.Den < least.Num*int64(own+fewest[step][part])
	})
}

func (g *Grid) siftRatio(b *Cutoff, c *check.Check) {
	r := c.Ratio
	if len(r.Groups) > mostGridGroups {
		return
	}
	var unused stepCounts
	list := &g.Lists[b.List]
	for i, group := range r.Groups {
		if len(r.Groups) == 2 && list.GroupRows[r.Groups[0]]+list.GroupRows[r.Groups[1]] == list.Rows {
			// Each group is the other's rivals.
			g.count(b, c.K, side{group: group}, &g.most[i], &g.fewest[1-i])
			continue
		}
		g.count(b, c.K, side{group: group}, &g.most[i], &unused)
		g.count(b, c.K, side{group: group, outside: true}, &unused, &g.fewest[i])
	}
	g.Spend(2 * kernel.GridBoxes * len(r.Groups))
	g.ruleOut(b, func(step, part int) bool {
		lowest, highest := check.Rate{Count: 1, Size: 1}, check.Rate{Size: 1}
		for i := range r.Groups {
			if rate := r.Rate(i, g.most[i][step][part]); rate.Compare(lowest) < 0 {
				lowest = rate
			}
			if rate := r.Rate(i, g.fewest[i][step][part]); rate.Compare(highest) > 0 {
				highest = rate
			}
		}
		return !r.Allows(lowest, highest)
	})
}

// ruleOut drops the parts in which a check fails at every step of a cutoff's level.
func (g *Grid) ruleOut(b *Cutoff, fails func(step, part int) bool) {
	steps := levelSteps(b)
	for part := range g.left.All() {
		step := 0
		for step < steps && fails(step, part) {
			step++
		}
		if step == steps {
			g.left &^= 1 << part
		}
	}
}

// levelSteps returns into how many steps the range of a cutoff's level is divided.
//
// Much of a change of weights moves all rows toward a pass mark together, which does little to a share
// or a ratio. So for those, scores are bounded relative to a typical row, and the mark's own score,
// relative to that row, is taken one step of its range at a time.
func levelSteps(b *Cutoff) int {
	if b.Mark != 0 && (b.Open[0].Share != nil || b.Open[0].Ratio != nil) {
		return markSteps
	}
	return 1
}

// count sets the most rows that a side can have in each part, and the fewest that its rivals
// can, among the first k or at the cutoff's mark.
func (g *Grid) count(b *Cutoff, k int32, s side, most, fewest *stepCounts) {
	own := g.load(b, s)
	if b.Mark != 0 {
		g.countAtMark(b, own, most, fewest)
	} else {
		g.countInTop(b, own, k-b.Above, &most[0], &fewest[0])
	}
	ownAbove, rivalsAbove := s.above(b), s.rivals().above(b)
	for step := range levelSteps(b) {
		for part := range kernel.GridBoxes {
			most[step][part] += ownAbove
			fewest[step][part] += rivalsAbove
		}
	}
}

// countInTop is count among the loaded rows, of which the first so many are the side's own.
func (g *Grid) countInTop(b *Cutoff, own int, places int32, most, fewest *kernel.Counts) {
	g.Spend(150 + len(g.rows)*4)
	// Any level gives a true bound, so a guess at their range will do.
	level, stride := float32(b.level/g.frame.most), float32(b.reach/g.frame.most/2)
	search := &g.bisection
	for part := range most {
		search.Levels[part] = level
		search.Most[part] = places
	}
	for range bisections {
		stride /= 2
		kernel.GridAbove(&search.Own, g.scores, g.rows[:own], &search.Levels)
		kernel.GridAbove(&search.Rivals, g.scores[own:], g.rows[own:], &search.Levels)
		search.Step(places, stride)
	}
	*most = search.Most
	for part, count := range most {
		fewest[part] = places - count
	}
}

// countAtMark is countInTop for a pass mark.
func (g *Grid) countAtMark(b *Cutoff, own int, most, fewest *stepCounts) {
	steps := levelSteps(b)
	g.Spend(40 + 30*steps + len(g.rows)*(8+steps)/4)
	var lo, hi [1]float64
	g.frame.box.Ref = *g.ref
	g.Gains.Bounds(lo[:], hi[:], []int32{b.Mark}, &g.frame.box)
	marks := [2]kernel.GridRow{g.rowAt(b.Mark, lo[0], hi[0], 0), g.rowAt(b.Mark, lo[0], hi[0], 1)}
	var ends [2]kernel.Levels
	g.Gains.GridScores(ends[:], marks[:], g.axes)
	level := ends[0]
	for step := range steps {
		kernel.GridAbove(&most[step], g.scores, g.rows[:own], &level)
		toGo := float32(steps-1-step) / float32(steps)
		for part := range level {
			level[part] = ends[1][part] - toGo*(ends[1][part]-ends[0][part])
		}
		kernel.GridAbove(&fewest[step], g.scores[own:], g.rows[own:], &level)
	}
}

// load scores a cutoff's items in every part, from their intervals in the frame: first a side's
// at their highest, and then its rivals' at their lowest. It returns the number of the former.
func (g *Grid) load(b *Cutoff, s side) (own int) {
	g.onSide = work.Sized(g.onSide, len(g.ClassRows))
	for _, class := range b.classes {
		g.onSide[class] = 0
		if g.InGroup(class, s.group) != s.outside {
			g.onSide[class] = 1
		}
	}
	g.rows = work.Sized(g.rows, len(b.Items))
	g.scores = work.Sized(g.scores, len(b.Items))
	last := len(b.Items) - 1
	for i, id := range b.Items {
		it := g.Items[id]
		on := int(g.onSide[it.Class])
		row := &g.rows[last+on*(own-last)] // a branch would mispredict
		own += on
		last -= 1 - on
		*row = g.rowAt(id, g.lo[i], g.hi[i], int32(on))
		row.Rows = it.Rows
	}
	g.Gains.GridScores(g.scores, g.rows, g.axes)
	return own
}

// rowAt returns the row for one end of an item's score, from its interval over the whole box. End 0 is
// clearly below its lowest score in each part, and 1 clearly above its highest, however they are rounded.
func (g *Grid) rowAt(item int32, lo, hi float64, end int32) kernel.GridRow {
	centre := (hi + lo) * g.halfUnit
	room := ties.ClearGap + kernel.GridRounding*(math.Abs(centre)+(hi-lo)*g.halfUnit)
	return kernel.GridRow{Row: item, Base: float32(centre + float64(2*end-1)*room), End: end}
}
