package forecast

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// nearTie is the share of the greatest score by which a row may fall short of a pass mark,
// through rounding alone, and still reach it.
const nearTie = 1e-12

// ranking is today's rows in their order under some weights. A drawn table is in the same
// order, and so needs no sort of its own.
type ranking struct {
	rows  []rows.Ranked
	marks []markAt // by place
}

// markAt says that the rows before a place reach a demand's pass mark.
type markAt struct{ place, demand int }

func newRanking(ctx context.Context, m *Model, weights []float64) ranking {
	weights = slices.Clone(weights)
	_, exponent := math.Frexp(slices.Max(weights))
	sum := 0.0
	for j := range weights {
		weights[j] = math.Ldexp(weights[j], -exponent-4) // which changes no order, and lets no score overflow
		sum += weights[j]
	}
	r := ranking{rows: rows.Rank[rows.Ranked](ctx, m.table, weights)}
	for i, d := range m.demands {
		if d.marked {
			place, _ := slices.BinarySearchFunc(r.rows, d.mark*sum-nearTie*m.table.Greatest(weights), func(row rows.Ranked, mark float64) int {
				if row.Score >= mark {
					return -1
				}
				return 1
			})
			r.marks = append(r.marks, markAt{place, i})
		}
	}
	slices.SortStableFunc(r.marks, func(a, b markAt) int { return a.place - b.place })
	return r
}

// tieEnd returns the place after the rows that tie with the one at a place.
func (r ranking) tieEnd(place int) int {
	end := place + 1
	for end < len(r.rows) && r.rows[end].Score == r.rows[place].Score {
		end++
	}
	return end
}

// urn holds a ranking's rows to be drawn with replacement, in lots that no rule tells apart.
// Near a cut, a lot is the rows of one class that tie. Elsewhere it is all those of the class
// between two cuts, so a draw costs about the square root of the top.
type urn struct {
	drawn int // the rows of a drawn table
	today int
	lots  []lot
	marks []markAt // by the first lot that does not reach them

	large []int32 // the lots that are drawn from as a whole
	small []int32 // the lot of each row that is drawn by itself
}

type lot struct {
	class, rows int32
	tied        int32 // how many of the lots from this one on fall in random order
}

// nearCut reports whether a cut of a drawn table can fall among so many of a list's first rows today.
func nearCut(m *Model, list int32, drawn int) func(from, to int) bool {
	scale := float64(drawn) / float64(m.table.Rows())
	var bands [][2]float64
	for _, i := range m.lists[list].tops {
		d := &m.demands[i]
		k := d.top.rows + d.top.share*float64(m.today[list])*scale
		// One table in 30,000 has its cut further off, and is then counted nearly right.
		band := [2]float64{(k - 4*math.Sqrt(k) - 2) / scale, (k + 4*math.Sqrt(k) + 10) / scale}
		if d.prefix != nil {
			band[0] = 0
		}
		if !slices.Contains(bands, band) {
			bands = append(bands, band)
		}
	}
	return func(from, to int) bool {
		for _, band := range bands {
			if float64(to) > band[0] && float64(from) < band[1] {
				return true
			}
		}
		return false
	}
}

// newUrn sorts a ranking's rows into lots, for tables of so many rows.
func newUrn(ctx context.Context, m *Model, r ranking, drawn int) *urn {
	u := &urn{drawn: drawn, today: len(r.rows)}
	type progress struct {
		nearCut      func(from, to int) bool
		before, upTo int // its rows before the tie at hand, and with it
		cutAt        int // the end of the last tie that was near a cut, or the last mark
	}
	lists := make([]progress, len(m.lists))
	for l := range lists {
		lists[l].nearCut = nearCut(m, int32(l), drawn)
	}
	// By class: its last lot, and the place of the tie in which that began.
	last, began := make([]int32, len(m.feeds)), slices.Repeat([]int{-1}, len(m.feeds))
	classAt := func(place int) int32 { return m.classes.ClassOf[r.rows[place].Row] }
	add := func(class int32, start int, isNew bool) {
		if isNew {
			last[class], began[class], u.lots = int32(len(u.lots)), start, append(u.lots, lot{class, 0, 1})
		}
		u.lots[last[class]].rows++
	}
	var near []int32
	for start, marks, polled := 0, r.marks, 0; ; {
		for ; len(marks) > 0 && marks[0].place <= start; marks = marks[1:] {
			u.marks, lists[m.demands[marks[0].demand].list].cutAt = append(u.marks, markAt{len(u.lots), marks[0].demand}), start
		}
		if start == len(r.rows) {
			break
		} else if start > polled+1<<16 {
			work.Poll(ctx)
			polled = start
		}
		end := r.tieEnd(start)
		for place := start; place < end; place++ {
			for _, l := range m.feeds[classAt(place)].lists {
				lists[l].upTo++
			}
		}
		for place := start; place < end; place++ {
			class, cutAt := classAt(place), 0
			for _, l := range m.feeds[class].lists {
				if p := &lists[l]; p.before < p.upTo {
					if p.nearCut(p.before, p.upTo) {
						p.cutAt = end
					}
					p.before = p.upTo
				}
				cutAt = max(cutAt, lists[l].cutAt)
			}
			if cutAt == end {
				near = append(near, class)
			} else {
				add(class, start, began[class] < cutAt)
			}
		}
		first := len(u.lots)
		for _, class := range near {
			if add(class, start, began[class] < start); len(u.lots) > first {
				u.lots[first].tied = int32(len(u.lots) - first)
			}
		}
		start, near = end, near[:0]
	}
	u.divide()
	return u
}

// divide chooses how each lot is drawn. One binomial number costs as much as some dozens of rows.
func (u *urn) divide() {
	for i, l := range u.lots {
		if float64(l.rows)*float64(u.drawn) > 48*float64(u.today) {
			u.large = append(u.large, int32(i))
			continue
		}
		for range l.rows {
			u.small = append(u.small, int32(i))
		}
	}
}

// steps returns about what one draw costs.
func (u *urn) steps() int {
	return 100 + 4*len(u.lots) + 100*len(u.large) + int(2*float64(len(u.small))*float64(u.drawn)/float64(u.today))
}

// draw fills in how many rows of a new table come from each lot.
func (u *urn) draw(source *rand.PCG, counts []int) {
	clear(counts)
	left, among := u.drawn, u.today
	for _, i := range u.large {
		counts[i] = binomial(source, left, float64(u.lots[i].rows)/float64(among))
		left, among = left-counts[i], among-int(u.lots[i].rows)
	}
	for n := uint64(len(u.small)); left > 0; left -= 2 {
		x := source.Uint64()
		if counts[u.small[(x>>32)*n>>32]]++; left > 1 {
			counts[u.small[(x&math.MaxUint32)*n>>32]]++
		}
	}
}

func binomial(source *rand.PCG, n int, p float64) int {
	if n == 0 || p >= 1 {
		return n
	}
	return int(distuv.Binomial{N: float64(n), P: p, Src: source}.Rand())
}
