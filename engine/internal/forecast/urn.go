package forecast

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// urn holds a ranking's rows to be drawn with replacement, in lots that no rule tells apart.
// Near a cut, a lot is the rows of one class that tie. Elsewhere it is all those of the class
// between two cuts, so a draw costs about the square root of the top.
type urn struct {
	drawn int // the rows of a drawn table
	today int
	lots  []lot
	marks []markAt // with the first lot that does not reach each as its place
	// values is by lot. It is nil unless a rule adds up values.
	values []lotValues

	large []int32 // the lots that are drawn from as a whole
	small []int32 // the lot of each row that is drawn by itself
}

type lot struct {
	class, rows int32
	tied        int32 // how many of the lots from this one on fall in random order
}

// rowsPerBinomial is how many rows can be drawn one by one for the cost of a binomial number.
const rowsPerBinomial = 48

// newUrn sorts a ranking's rows into lots, for tables of so many rows.
func newUrn(ctx context.Context, m *Model, r ranking, drawn int) *urn {
	u := &urn{drawn: drawn, today: m.table.Candidates()}
	f := &urnFiller{
		urn: u, model: m, ranking: r, meter: newMeter(ctx),
		lists:   make([]listProgress, len(m.lists)),
		lastLot: make([]int32, len(m.countedIn)),
		lotFrom: slices.Repeat([]int{-1}, len(m.countedIn)),
	}
	for list := range f.lists {
		f.lists[list].bands = cutBands(m, list, drawn)
	}
	marks := r.marks
	for start := 0; ; {
		for ; len(marks) > 0 && marks[0].place <= start; marks = marks[1:] {
			u.marks = append(u.marks, markAt{place: len(u.lots), cut: marks[0].cut})
			f.lists[marks[0].cut.list].lastCut = start
		}
		if start == len(r.rows) {
			break
		}
		end := r.tieEnd(start)
		f.addTie(start, end)
		start = end
	}
	// Ineligible rows come after every cut, where no walk gets to.
	for class, counted := range m.countedIn {
		if counted.ineligible {
			u.lots = append(u.lots, lot{class: int32(class), rows: m.classes.ClassRows[class], tied: 1})
		}
	}
	u.chooseWaysToDraw()
	u.listValues(m, r, f.meter)
	return u
}

// band is a stretch of a list's ranks today.
type band struct{ from, to float64 }

// cutBands returns the stretches in which the tops of a list can end, in a table of so many rows.
func cutBands(m *Model, list, drawn int) (bands []band) {
	scale := float64(drawn) / float64(m.table.Candidates())
	for _, c := range m.lists[list].tops {
		k := usualTop(c.selection, float64(m.rankedToday[list])*scale)
		// One table in 30,000 has its cut further off, and is then counted nearly right.
		b := band{from: (k - 4*math.Sqrt(k) - 2) / scale, to: (k + 4*math.Sqrt(k) + 10) / scale}
		if c.written.IsPrefix() {
			b.from = 0
		}
		if !slices.Contains(bands, b) {
			bands = append(bands, b)
		}
	}
	return bands
}

// usualTop returns where a top ends, in a list that has so many rows on average.
func usualTop(s rule.Selection, listRows float64) float64 {
	switch s.Kind {
	case rule.Top:
		return float64(s.Top)
	case rule.TopShare:
		return toFloat(s.Share) * listRows
	case rule.WholeList, rule.PassMark, rule.ListTop:
	}
	return listRows
}

// urnFiller goes down a ranking, from one tie to the next, and puts its rows into lots.
type urnFiller struct {
	*urn
	model   *Model
	ranking ranking
	meter   *work.Meter
	lists   []listProgress
	lastLot []int32 // by class
	lotFrom []int   // by class: the place of the tie in which its last lot began
	nearCut []int32 // the classes of those rows of the tie at hand that a cut can fall among
}

type listProgress struct {
	bands        []band
	before, upTo int // its rows before the tie at hand, and with it
	lastCut      int // the end of the last tie that was near a cut, or the place of the last mark
}

// finishTie notes whether a cut can fall in the tie at hand, which ends at a place.
func (p *listProgress) finishTie(end int) {
	for _, b := range p.bands {
		if float64(p.upTo) > b.from && float64(p.before) < b.to {
			p.lastCut = end
		}
	}
	p.before = p.upTo
}

func (f *urnFiller) classAt(place int) int32 {
	return f.model.classes.ClassOf[f.ranking.rows[place].Row]
}

// addTie adds the rows from one place to just before another, which all have one score.
func (f *urnFiller) addTie(start, end int) {
	for place := start; place < end; place++ {
		lists := f.model.countedIn[f.classAt(place)].lists
		f.meter.Spend(1 + len(lists))
		for _, list := range lists {
			f.lists[list].upTo++
		}
	}
	f.nearCut = f.nearCut[:0]
	for place := start; place < end; place++ {
		class := f.classAt(place)
		lastCut := 0
		for _, list := range f.model.countedIn[class].lists {
			progress := &f.lists[list]
			f.meter.Spend(1 + len(progress.bands))
			if progress.before < progress.upTo {
				progress.finishTie(end)
			}
			lastCut = max(lastCut, progress.lastCut)
		}
		if lastCut == end {
			f.nearCut = append(f.nearCut, class)
		} else {
			f.addRow(class, start, lastCut)
		}
	}
	first := len(f.lots)
	for _, class := range f.nearCut {
		f.addRow(class, start, start)
	}
	if len(f.lots) > first {
		f.lots[first].tied = int32(len(f.lots) - first)
	}
}

// addRow puts a row of the tie at start into its class's last lot, or into a new one if that began before a cut.
func (f *urnFiller) addRow(class int32, start, lastCut int) {
	if f.lotFrom[class] < lastCut {
		f.lastLot[class] = int32(len(f.lots))
		f.lotFrom[class] = start
		f.lots = append(f.lots, lot{class: class, tied: 1})
	}
	f.lots[f.lastLot[class]].rows++
}

func (u *urn) chooseWaysToDraw() {
	for i, l := range u.lots {
		if float64(l.rows)*float64(u.drawn) > rowsPerBinomial*float64(u.today) {
			u.large = append(u.large, int32(i))
			continue
		}
		for range l.rows {
			u.small = append(u.small, int32(i))
		}
	}
}

// The steps that it takes to draw one row, and one binomial number.
const (
	rowSteps      = 2
	binomialSteps = rowSteps * rowsPerBinomial
)

// steps returns about what one draw costs.
func (u *urn) steps() int {
	smallRows := float64(len(u.small)) * float64(u.drawn) / float64(u.today)
	return 100 + 4*len(u.lots) + binomialSteps*len(u.large) + int(rowSteps*smallRows)
}

// draw fills in how many rows of a new table come from each lot.
func (u *urn) draw(source *rand.PCG, meter *work.Meter, counts []int) {
	clear(counts)
	left := u.drawn
	among := u.today
	for _, i := range u.large {
		meter.Spend(binomialSteps)
		rows := int(u.lots[i].rows)
		counts[i] = binomial(source, left, float64(rows)/float64(among))
		left -= counts[i]
		among -= rows
	}
	for left > 0 {
		batch := min(left, 1<<16)
		meter.Spend(rowSteps * batch)
		u.drawSmall(source, batch, counts)
		left -= batch
	}
}

// drawSmall draws so many rows from the small lots, two for each random number.
func (u *urn) drawSmall(source *rand.PCG, rows int, counts []int) {
	for ; rows > 0; rows -= 2 {
		random := source.Uint64()
		counts[u.small[below(len(u.small), uint32(random>>32))]]++
		if rows > 1 {
			counts[u.small[below(len(u.small), uint32(random))]]++
		}
	}
}

// below turns 32 random bits into a number from 0 to n-1.
func below(n int, random uint32) int { return int(uint64(random) * uint64(n) >> 32) }

func binomial(source *rand.PCG, n int, p float64) int {
	if n == 0 || p >= 1 {
		return n
	}
	return int(distuv.Binomial{N: float64(n), P: p, Src: source}.Rand())
}
