package proof

import (
	"cmp"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/bound"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/ties"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

const (
	// maxExchanges is the most exchanges that a cell lists at once.
	maxExchanges = 1024
	// fewExchanges is the number from which a box is halved rather than arranged:
	// the halves are crossed by fewer, and the search may need only one of them.
	fewExchanges = 32
)

// arrangement examines cells for the black boxes. Nothing bounds their verdicts, so it
// cuts a cell along exchanges until the window keeps one order, and asks about that.
type arrangement struct {
	*bound.Intervals
	boxes      *blackBoxes
	crossSlack []float64
}

// examine is [Prover.Examine] for a cell where the counting rules hold. It grows the
// arrangement tree by one node.
func (a *arrangement) examine(c *Cell) (Verdict, Split) {
	win := a.assign(c)
	if len(win.exchanges) == 0 {
		return a.judge(c), Split{}
	}
	if c.poly == nil {
		if win.complete {
			c.noteSize(len(win.exchanges))
		}
		stuck := c.stuck() || int(c.depth) > 32*a.Columns()
		if len(win.exchanges) > fewExchanges && !stuck || a.Columns() > geom.MaxPolytopeColumns {
			return mixed, c.bestAxis(a.Points)
		}
	}
	return mixed, Split{Kind: ByExchange, A: win.exchanges[0].A, B: win.exchanges[0].B}
}

// narrow drops the points that are clearly below the window all over a frame.
func (a *arrangement) narrow(w *window, f *bound.Frame) *window {
	ref := a.Typical(w.items)
	lo, hi := a.Of(f, w.items, &ref)
	floor := a.PointAt(w.items, lo, a.boxes.shown).Score - f.ClearGap()
	items := make([]int32, 0, len(w.items))
	for i, it := range w.items {
		if hi[i] >= floor {
			items = append(items, it)
		}
	}
	if len(items) == len(w.items) {
		return w
	}
	dropped := func(it int32) bool {
		_, found := slices.BinarySearch(items, it)
		return !found
	}
	a.Spend(8 * len(w.exchanges))
	exchanges := slices.DeleteFunc(slices.Clone(w.exchanges), func(e *geom.Exchange) bool { return dropped(e.A) || dropped(e.B) })
	return &window{slices.Clone(items), exchanges, w.complete}
}

// assign leaves in the cell's window the exchanges that cross it. They come from its
// parent's list, so that they descend the tree with the cells.
func (a *arrangement) assign(c *Cell) *window {
	win, f := c.open.window, bound.BoxFrame(a.Points, c.box)
	if c.poly != nil {
		f = bound.PolytopeFrame(a.Points, c.poly)
		win = a.narrow(win, &f)
	}
	a.Spend(len(win.exchanges) * (4 + f.Vertices()))
	win = &window{win.items, geom.Crossing(c.Shape(), win.exchanges, a.crossSlack), win.complete}
	if !win.complete && len(win.exchanges) <= fewExchanges {
		win.exchanges, win.complete = a.list(win.items, c.Shape(), &f)
	}
	c.open = &Subproblem{cutoffs: c.open.cutoffs, window: win}
	return win
}

// list returns up to maxExchanges exchanges that cross a shape, and whether they are
// all. Only pairs whose score intervals overlap are tried.
func (a *arrangement) list(items []int32, shape geom.Shape, f *bound.Frame) (exchanges []*geom.Exchange, complete bool) {
	ref := a.Typical(items)
	lo, hi := a.Of(f, items, &ref)
	order := work.Iota(len(items))
	slices.SortFunc(order, func(x, y int32) int { a.Spend(2); return cmp.Or(cmp.Compare(lo[x], lo[y]), cmp.Compare(x, y)) })
	normal := make([]float64, a.Columns())
	for i, first := range order {
		for _, second := range order[i+1:] {
			if lo[second] > hi[first] {
				break
			}
			a.Spend(4 + f.Vertices())
			better, worse := false, false
			for j, x := range a.Gains.Row(items[first]) {
				normal[j] = x - a.Gains.Row(items[second])[j]
				better, worse = better || normal[j] > 0, worse || normal[j] < 0
			}
			if !better || !worse {
				continue // one dominates the other, so they have no exchange
			}
			if least, greatest := shape.Reach(normal, a.crossSlack); least >= 0 || greatest <= 0 {
				continue
			}
			if len(exchanges) == maxExchanges {
				return geom.Crossing(shape, exchanges, a.crossSlack), false
			}
			exchanges = append(exchanges, &geom.Exchange{A: items[first], B: items[second], Normal: slices.Clone(normal)})
		}
	}
	return geom.Crossing(shape, exchanges, a.crossSlack), true
}

// judge returns the verdict on a region: a cell over which the window keeps one order.
func (a *arrangement) judge(c *Cell) Verdict {
	shape := c.Shape()
	r := a.boxes.rank(c.open.window, shape.Inside(), exact)
	switch a.boxes.consult(r) {
	case passed:
		c.blurred = c.blurred || a.blurs(c, r.Blocks)
		return satisfactory
	case failed:
		return violating
	}
	// Near-ties that fall badly here condemn the cell only if they last all over it.
	slack := a.Slack(2 * ties.CrossTie)
	for i, first := range r.Blocks {
		for _, second := range r.Blocks[i+1:] {
			if first.Position-second.Position > r.Tie {
				break
			}
			a.Spend(32)
			if least, greatest := shape.Reach(a.Normal(first.Item, second.Item), slack); least < 0 || greatest > 0 {
				return mixed
			}
		}
	}
	return violating
}

// blurs reports whether close rows, next to each other in a window's order or at its
// end, become near-tied somewhere in a cell.
func (a *arrangement) blurs(c *Cell, order []ties.Block) bool {
	noSlack := make([]float64, a.Columns())
	touches := func(ahead, behind int32) bool {
		if !ties.Close(a.Points, ahead, behind) {
			return false
		}
		least, _ := c.Shape().Reach(ties.Edge(a.Points, ahead, behind, ties.Touch), noSlack)
		return least < 0
	}
	for i := 1; i < len(order); i++ {
		if touches(order[i-1].Item, order[i].Item) {
			return true
		}
	}
	a.Spend(len(c.open.window.items))
	return slices.ContainsFunc(c.open.window.items, func(it int32) bool { return touches(order[len(order)-1].Item, it) })
}
