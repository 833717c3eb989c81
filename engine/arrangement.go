package engine

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/geom"
)

const (
	// maxExchanges is the most exchanges that a cell lists at once.
	maxExchanges = 1024
	// fewExchanges is the number from which a box is halved rather than arranged:
	// the halves are crossed by fewer, and the search may need only one of them.
	fewExchanges = 32
)

// examineWindow is examine for the black boxes, where the counting rules hold. It
// grows the arrangement tree by one node: a cell that exchanges cross is cut along
// one of them, and any other has one ranking, about which the oracle is asked.
func (p *prover) examineWindow(c *cell) (State, cut) {
	win := p.assignExchanges(c)
	if len(win.exchanges) == 0 {
		return p.judgeRegion(c), cut{}
	}
	if c.poly == nil {
		if win.complete {
			c.noteSize(len(win.exchanges))
		}
		stuck := c.stuck(p.columns()) || int(c.depth) > 32*p.columns()
		many := len(win.exchanges) > fewExchanges && !stuck
		if many || p.columns() > geom.MaxPolytopeColumns {
			return Mixed, p.bestAxis(c)
		}
	}
	return Mixed, cut{kind: exchangeCut, a: win.exchanges[0].A, b: win.exchanges[0].B}
}

// assignExchanges leaves in the cell's window the exchanges that cross it. They
// come from its parent's list, so that they descend the tree with the cells.
func (p *prover) assignExchanges(c *cell) *window {
	win, f := c.view.window, p.boxFrame(c.box)
	if c.poly != nil {
		f = p.polytopeFrame(c.poly)
		win = p.narrowWindow(win, &f)
	}
	p.spend(len(win.exchanges) * (4 + len(f.vertices)))
	win = &window{win.items, geom.Crossing(c.shape(), win.exchanges, p.crossSlack), win.complete}
	if !win.complete && len(win.exchanges) <= fewExchanges {
		win.exchanges, win.complete = p.listExchanges(win.items, c.shape(), &f)
	}
	c.view = &view{c.view.bands, win}
	return win
}

// listExchanges returns up to maxExchanges exchanges that cross a shape, and
// whether they are all. Only pairs whose score intervals overlap are tried.
func (p *prover) listExchanges(items []int32, shape geom.Shape, f *frame) (exchanges []*geom.Exchange, complete bool) {
	ref := p.typical(items)
	lo, hi := p.bounds(f, items, &ref)
	order := count32(len(items))
	slices.SortFunc(order, func(a, b int32) int { p.spend(2); return cmp.Or(cmp.Compare(lo[a], lo[b]), cmp.Compare(a, b)) })
	normal := make([]float64, p.columns())
	for i, a := range order {
		for _, b := range order[i+1:] {
			if lo[b] > hi[a] {
				break
			}
			p.spend(4 + len(f.vertices))
			better, worse := false, false
			for j, x := range p.gains.Row(items[a]) {
				normal[j] = x - p.gains.Row(items[b])[j]
				better, worse = better || normal[j] > 0, worse || normal[j] < 0
			}
			if !better || !worse {
				continue // one dominates the other, so they have no exchange
			}
			if least, greatest := shape.Reach(normal, p.crossSlack); least >= 0 || greatest <= 0 {
				continue
			}
			if len(exchanges) == maxExchanges {
				return geom.Crossing(shape, exchanges, p.crossSlack), false
			}
			exchanges = append(exchanges, &geom.Exchange{A: items[a], B: items[b], Normal: slices.Clone(normal)})
		}
	}
	return geom.Crossing(shape, exchanges, p.crossSlack), true
}

// judgeRegion returns the state of a cell over which the window keeps one order.
func (p *prover) judgeRegion(c *cell) State {
	shape := c.shape()
	switch p.consult(c.view.window, shape.Inside(), exact) {
	case passed:
		c.blurred = c.blurred || p.windowIsBlurred(c)
		return Satisfactory
	case failed:
		return Violating
	}
	// Near-ties that fall badly here condemn the cell only if they last all over it.
	l, slack := &p.ladder, p.slack(2*crossTie)
	for i, a := range l.chains {
		for _, b := range l.chains[i+1:] {
			if a.score-b.score > l.tie {
				break
			}
			p.spend(32)
			if least, greatest := shape.Reach(p.normal(a.item, b.item), slack); least < 0 || greatest > 0 {
				return Mixed
			}
		}
	}
	return Violating
}

// windowIsBlurred reports whether close rows, next to each other in p.ladder or at
// its end, become near-tied somewhere in a cell.
func (p *prover) windowIsBlurred(c *cell) bool {
	chains, none := p.ladder.chains, make([]float64, p.columns())
	touches := func(ahead, behind int32) bool {
		if !p.close(ahead, behind) {
			return false
		}
		edge := p.bandEdge(ahead, behind)
		floats.AddScaled(edge, 0.01*nearTie, p.top)
		least, _ := c.shape().Reach(edge, none)
		return least < 0
	}
	for i := 1; i < len(chains); i++ {
		if touches(chains[i-1].item, chains[i].item) {
			return true
		}
	}
	p.spend(len(c.view.window.items))
	return slices.ContainsFunc(c.view.window.items, func(it int32) bool { return touches(chains[len(chains)-1].item, it) })
}
