package engine

import "github.com/sqlite-fair/sqlite-fair/engine/internal/geom"

// The stored tree holds no lists of rows. A search that reaches a leaf rebuilds
// its view by narrowing along the path to it, and the index keeps those views.

// anchor is a box on a path down the stored tree, at which the view is narrowed.
type anchor struct {
	parent  *anchor
	node    int32
	box     geom.Box
	charged bool
}

// anchorLevels is how many levels lie between anchors.
const anchorLevels = 2

// viewCache keeps anchors' views between queries. They depend on nothing but the
// tree, and are charged for even when found here, so it never changes an answer.
type viewCache struct {
	byNode map[int32]cachedView
	bytes  int
}

type cachedView struct {
	view  *view // nil if the box is violating
	steps int64
}

// memoryLimit returns the most bytes that a queue of cells, or the cache, may hold.
func (pl *plan) memoryLimit() int { return max(48<<20, 48*len(pl.items)) }

// viewAt returns the view at an anchor, and the steps that it takes to narrow it
// from the nearest anchor that this search has used before.
func (cache *viewCache) viewAt(p *prover, a *anchor) (v *view, steps int64) {
	if a == nil {
		return p.root, 0
	}
	cached, found := cache.byNode[a.node]
	if !found || !a.charged {
		v, steps = cache.viewAt(p, a.parent)
	}
	if !found {
		before := p.steps
		if c := (cell{box: a.box, view: v, strict: v}); v != nil && p.narrowBox(&c) {
			cached.view = c.strict
			cache.bytes += c.strict.bytes()
		}
		cached.steps, p.steps = p.steps-before, before
		if cache.bytes += 64; cache.byNode == nil || cache.bytes > p.memoryLimit() {
			cache.byNode, cache.bytes = map[int32]cachedView{}, 0
		}
		cache.byNode[a.node] = cached
	}
	if !a.charged {
		a.charged, steps = true, steps+cached.steps
	}
	return cached.view, steps
}
