package geom

// MostTiles is the most boxes of a [Tiling].
const MostTiles = 32

// Tiling is some boxes that cover what a half-space leaves of a larger one.
type Tiling struct {
	corners [MostTiles][2 * maxColumns]float64
	sizes   [MostTiles]float64
	axes    [MostTiles]int // the one that adds most to the size
	columns int
	n       int
}

// Len returns the number of tiles.
func (t *Tiling) Len() int { return t.n }

// Tile returns a tile, which lasts until the next [Tiling.Cover].
func (t *Tiling) Tile(i int) Box { return t.corners[i][:2*t.columns] }

// Cover tiles the weights w of a box that have normal·w+offset at least 0. It halves the largest
// tile again and again. A tile's size is the sum of its widths, each times the axis's scale.
func (t *Tiling) Cover(b Box, scale, normal []float64, offset float64) {
	// A half that the half-space leaves nothing of makes room for another split.
	const mostSplits = 3 * MostTiles
	t.columns = len(scale)
	t.n = 1
	copy(t.Tile(0), b)
	t.measure(0, scale)
	for splits := 0; splits < mostSplits && t.n > 0 && t.n < MostTiles; splits++ {
		largest := 0
		for i, size := range t.sizes[:t.n] {
			if size > t.sizes[largest] {
				largest = i
			}
		}
		below, above := t.Tile(largest), t.Tile(t.n)
		copy(above, below)
		axis := t.axes[largest]
		middle := below.Mid(axis)
		below.Hi()[axis] = middle
		above.Lo()[axis] = middle
		if above.Shrink(normal, offset) {
			t.measure(t.n, scale)
			t.n++
		}
		if !below.Shrink(normal, offset) {
			t.n--
			copy(below, t.Tile(t.n))
		}
		t.measure(largest, scale)
	}
}

func (t *Tiling) measure(i int, scale []float64) {
	corners := &t.corners[i]
	var size, greatest float64
	axis := 0
	for j, x := range scale {
		extent := x * (corners[len(scale)+j] - corners[j])
		size += extent
		if extent > greatest {
			greatest = extent
			axis = j
		}
	}
	t.sizes[i] = size
	t.axes[i] = axis
}
