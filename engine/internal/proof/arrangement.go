package proof

import (
	"cmp"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof/internal/blackbox"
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
	asker      *blackbox.Asker
	crossSlack []float64
}

// examine is [Prover.Examine] for a cell where the counting rules hold. It grows the
// arrangement tree by one node.
func (a *arrangement) examine(c *Cell) (Verdict, Split) {
	crossing, count, complete := a.assign(c)
	if crossing == nil {
		return a.judge(c), Split{}
	}
	if c.poly == nil {
		if complete {
			c.noteSize(count)
		}
		stuck := c.stuck() || int(c.depth) > 32*a.Columns()
		if count > fewExchanges && !stuck || a.Columns() > geom.MaxPolytopeColumns {
			return mixed, c.bestAxis(a.Points)
		}
	}
	return mixed, Split{Kind: ByExchange, A: crossing.A, B: crossing.B}
}

// narrow drops the points that are clearly below a window all over a frame.
func (a *arrangement) narrow(w blackbox.Window, f *bound.Frame) blackbox.Window {
	ref := a.Typical(w.Items)
	lo, hi := a.Of(f, w.Items, &ref)
	floor := a.PointAt(w.Items, lo, w.Shown).Score - f.ClearGap()
	items := make([]int32, 0, len(w.Items))
	for i, it := range w.Items {
		if hi[i] >= floor {
			items = append(items, it)
		}
	}
	if len(items) == len(w.Items) {
		return w
	}
	dropped := func(it int32) bool {
		_, found := slices.BinarySearch(items, it)
		return !found
	}
	a.Spend(8 * len(w.Exchanges))
	w.Items = slices.Clone(items)
	w.Exchanges = slices.DeleteFunc(slices.Clone(w.Exchanges), func(e *geom.Exchange) bool {
		return dropped(e.A) || dropped(e.B)
	})
	return w
}

// assign leaves in the cell's windows the exchanges that cross it. It takes them from its parent's
// lists where it can. It returns the one to cut along, if any, how many it has listed, and whether
// those are all.
func (a *arrangement) assign(c *Cell) (crossing *geom.Exchange, count int, complete bool) {
	windows := slices.Clone(c.open.windows)
	f := bound.BoxFrame(a.Points, c.box)
	if c.poly != nil {
		f = bound.PolytopeFrame(a.Points, c.poly)
	}
	complete = true
	for i := range windows {
		win := &windows[i]
		if c.poly != nil {
			*win = a.narrow(*win, &f)
		}
		a.Spend(len(win.Exchanges) * (4 + f.Vertices()))
		win.Exchanges = geom.Crossing(c.Shape(), win.Exchanges, a.crossSlack)
		if !win.Complete && len(win.Exchanges) <= fewExchanges {
			win.Exchanges, win.Complete = a.list(win.Items, c.Shape(), &f)
		}
		count += len(win.Exchanges)
		complete = complete && win.Complete
		if crossing == nil && count > 0 {
			crossing = win.Exchanges[0]
		}
	}
	c.open = &Subproblem{cutoffs: c.open.cutoffs, windows: windows}
	return crossing, count, complete
}

// list returns up to maxExchanges exchanges that cross a shape, and whether they are
// all. Only pairs whose score intervals overlap are tried.
func (a *arrangement) list(items []int32, shape geom.Shape, f *bound.Frame) (listed []*geom.Exchange, complete bool) {
	ref := a.Typical(items)
	lo, hi := a.Of(f, items, &ref)
	order := work.Iota(len(items))
	slices.SortFunc(order, func(x, y int32) int {
		a.Spend(2)
		return cmp.Or(cmp.Compare(lo[x], lo[y]), cmp.Compare(x, y))
	})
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
				better = better || normal[j] > 0
				worse = worse || normal[j] < 0
			}
			if !better || !worse {
				continue // one dominates the other, so they have no exchange
			}
			if least, greatest := shape.Reach(normal, a.crossSlack); least >= 0 || greatest <= 0 {
				continue
			}
			if len(listed) == maxExchanges {
				return geom.Crossing(shape, listed, a.crossSlack), false
			}
			listed = append(listed, &geom.Exchange{A: items[first], B: items[second], Normal: slices.Clone(normal)})
		}
	}
	return geom.Crossing(shape, listed, a.crossSlack), true
}

// judge returns the verdict on a region: a cell over which each window keeps one order.
func (a *arrangement) judge(c *Cell) Verdict {
	all := satisfactory
	for i := range c.open.windows {
		if v := a.judgeWindow(c, &c.open.windows[i]); v == violating {
			return v
		} else if v == mixed {
			all = v
		}
	}
	return all
}

func (a *arrangement) judgeWindow(c *Cell, win *blackbox.Window) Verdict {
	shape := c.Shape()
	r := a.asker.Rank(win, shape.Inside(), exact)
	switch a.asker.Consult(win.Panel, r) {
	case blackbox.Passed:
		c.blurred = c.blurred || a.blurs(c, win, r.Blocks)
		return satisfactory
	case blackbox.Failed:
		return violating
	case blackbox.FailedOnTie:
	}
	// Near-ties that fall badly here rule the cell out only if they last all over it.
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
func (a *arrangement) blurs(c *Cell, win *blackbox.Window, order []ties.Block) bool {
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
	a.Spend(len(win.Items))
	return slices.ContainsFunc(win.Items, func(it int32) bool { return touches(order[len(order)-1].Item, it) })
}
