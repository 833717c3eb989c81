package forecast

import (
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// totalKind forecasts a [rule.Total].
//
// A walk knows how many rows it takes from each lot, but not which. So it draws their values as it
// passes them. Lots are divided by the size of their values, so that a few draws can stand for many.
type totalKind struct{}

// holds only notes what is selected. The verdict waits for [walk.judgeTotals], since the population
// takes the rest of the table.
func (totalKind) holds(t *drawnTable, c *cut, _ int) bool {
	t.totals[c.number].selected = t.totals[c.number].all
	return true
}

const (
	// valuesDrawn is the most rows of a lot whose values are drawn one by one. For more, the luck of
	// so many is scaled up.
	valuesDrawn = 32
	// stratumGrowth is how much larger each stratum of values is than the next more extreme one.
	stratumGrowth = 4
)

// amounts adds up some values: those, their absolute values, and 1 for each that is known.
type amounts struct{ total, size, known float64 }

func amountsOf(value float64) amounts {
	if math.IsNaN(value) {
		return amounts{}
	}
	return amounts{total: value, size: math.Abs(value), known: 1}
}

func (a *amounts) add(times float64, b amounts) {
	a.total += times * b.total
	a.size += times * b.size
	a.known += times * b.known
}

// cutTotals is a total's amounts in one list of a drawn table.
type cutTotals struct{ selected, all amounts }

// totalCut is a cut whose rule is a total.
type totalCut struct {
	*cut
	amount *rule.Amount
	// series is the place of its values among the model's.
	series int
	// offsets and factors are those of its bounds, if either has a population.
	isRelative       bool
	offsets, factors [sides]float64
}

// totalsModel is what a model needs for its totals.
type totalsModel struct {
	series    [][]float64 // the different values that rules add up
	totalCuts []totalCut
	totalsIn  [][]totalCut // by list
	// needsRest says that some bound depends on the rows that are not selected.
	needsRest bool
}

// findTotals notes the cuts of totals, and returns the strata of their values.
func (m *Model) findTotals(meter *work.Meter) (strata []*rows.Group) {
	m.totalsIn = make([][]totalCut, len(m.lists))
	for i := range m.cuts {
		c := totalCut{cut: &m.cuts[i], amount: m.rules[m.cuts[i].first].Amount}
		if c.amount == nil {
			continue
		}
		c.series = slices.IndexFunc(m.series, func(values []float64) bool { return &values[0] == &c.amount.Values[0] })
		if c.series < 0 {
			c.series = len(m.series)
			m.series = append(m.series, c.amount.Values)
			strata = append(strata, strataOf(c.amount.Values, meter)...)
		}
		c.offsets = [sides]float64{lower: math.Inf(-1), upper: math.Inf(1)}
		for side, b := range [sides]*rule.Bound{c.written.Lower, c.written.Upper} {
			if b != nil {
				c.offsets[side], c.factors[side] = toFloat(b.Value), toFloat(b.Population)
				c.isRelative = c.isRelative || b.Population != nil
			}
		}
		m.needsRest = m.needsRest || c.isRelative
		m.totalCuts = append(m.totalCuts, c)
		m.totalsIn[c.list] = append(m.totalsIn[c.list], c)
	}
	return strata
}

// strataOf divides the rows with known values by their distance, in ranks, from the least and the
// greatest. So no stratum has a rare value that is far from its others.
func strataOf(values []float64, meter *work.Meter) (strata []*rows.Group) {
	meter.Spend(16 * len(values))
	sorted := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	slices.Sort(sorted)
	var starts []float64
	for rank := 1; 2*rank <= len(sorted); rank *= stratumGrowth {
		starts = append(starts, math.Nextafter(sorted[rank-1], math.Inf(1)), sorted[len(sorted)-rank])
	}
	slices.Sort(starts)
	starts = slices.Compact(starts)
	for range len(starts) + 1 {
		strata = append(strata, &rows.Group{})
	}
	for row, v := range values {
		if !math.IsNaN(v) {
			at, found := slices.BinarySearch(starts, v)
			if found {
				at++
			}
			strata[at].Rows = append(strata[at].Rows, int32(row))
		}
	}
	return strata
}

// lotValues is the rows of one lot, and the mean of their amounts in each series.
type lotValues struct {
	members []int32
	means   []amounts
}

// listValues gives each lot its rows. A class's lots take its rows in the order of the ranking.
func (u *urn) listValues(m *Model, r ranking, meter *work.Meter) {
	if m.series == nil {
		return
	}
	byClass := make([][]int32, len(m.countedIn))
	for place := range m.table.Candidates() {
		row := int32(place)
		if place < len(r.rows) {
			row = int32(r.rows[place].Row)
		}
		byClass[m.classes.ClassOf[row]] = append(byClass[m.classes.ClassOf[row]], row)
	}
	for _, l := range u.lots {
		meter.Spend(4 * int(l.rows) * len(m.series))
		own := lotValues{members: byClass[l.class][:l.rows]}
		byClass[l.class] = byClass[l.class][l.rows:]
		for _, values := range m.series {
			var total, size rows.Sum
			for _, row := range own.members {
				total.Add(values[row])
				size.Add(math.Abs(values[row]))
			}
			n := float64(l.rows)
			mean := amounts{total: total.Value() / n, size: size.Value() / n, known: float64(total.Known) / n}
			own.means = append(own.means, mean)
		}
		u.values = append(u.values, own)
	}
}

// valueDraws is what a walk needs to draw values.
type valueDraws struct {
	urn   *urn
	lotOf []int // by class: the lot that is being passed
	// valued counts, by lot, the drawn rows that have their values.
	valued []int
	drawn  []amounts // by series
}

// startTotals starts on a table from an urn.
func (w *walk) startTotals(u *urn) {
	if w.series == nil {
		return
	}
	w.urn = u
	w.lotOf = work.Sized(w.lotOf, len(w.countedIn))
	w.drawn = work.Sized(w.drawn, len(w.series))
	w.valued = work.Sized(w.valued, len(u.lots))
	w.totals = work.Sized(w.totals, len(w.cuts))
	clear(w.valued)
	clear(w.totals)
}

// enterLot notes that a lot's rows are the next of their class.
func (w *walk) enterLot(lot int) {
	if w.urn != nil {
		w.lotOf[w.urn.lots[lot].class] = lot
	}
}

// drawValues adds the values of so many more rows of a class to the totals of their lists.
func (w *walk) drawValues(class int32, rows int) {
	if w.urn == nil || rows == 0 {
		return
	}
	lot := &w.urn.values[w.lotOf[class]]
	w.valued[w.lotOf[class]] += rows
	tried := min(rows, valuesDrawn)
	if len(lot.members) == 1 {
		tried = 1
	}
	w.meter.Spend(4 + 2*tried*len(w.series))
	clear(w.drawn)
	for range tried {
		row := lot.members[below(len(lot.members), uint32(w.source.Uint64()>>32))]
		for i, values := range w.series {
			w.drawn[i].add(1, amountsOf(values[row]))
		}
	}
	if tried < rows {
		for i, luck := range w.drawn {
			luck.add(-float64(tried), lot.means[i])
			w.drawn[i] = amounts{}
			w.drawn[i].add(float64(rows), lot.means[i])
			w.drawn[i].add(math.Sqrt(float64(rows)/float64(tried)), luck)
		}
	}
	for _, list := range w.countedIn[class].lists {
		for _, c := range w.totalsIn[list] {
			w.totals[c.number].all.add(1, w.drawn[c.series])
		}
	}
}

// judgeTotals gives the verdict on the totals, once the walk is past every cut.
func (w *walk) judgeTotals() {
	if w.urn == nil || w.failed {
		return
	}
	for lot := 0; w.needsRest && lot < len(w.byLot); lot++ {
		w.enterLot(lot)
		w.drawValues(w.urn.lots[lot].class, w.byLot[lot]-w.valued[lot])
	}
	for _, c := range w.totalCuts {
		w.meter.Spend(lookUpSteps)
		own, rows := w.totals[c.number], w.size[c.list]
		if c.written.Pooled {
			own, rows = w.pool(c.written)
		}
		w.failed = w.failed || rows > 0 && !c.allows(own)
	}
}

// pool returns the totals of a rule over all its lists, and the rows that those have.
func (w *walk) pool(written *rule.Written) (pooled cutTotals, rows int) {
	w.meter.Spend(len(w.totalCuts))
	for _, c := range w.totalCuts {
		if c.written == written {
			pooled.selected.add(1, w.totals[c.number].selected)
			pooled.all.add(1, w.totals[c.number].all)
			rows += w.size[c.list]
		}
	}
	return pooled, rows
}

func (c *totalCut) allows(t cutTotals) bool {
	amount := *c.amount
	if c.isRelative && t.all.known > 0 {
		population := t.all.total / t.all.known
		amount.Least = c.offsets[lower] + c.factors[lower]*population
		amount.Most = c.offsets[upper] + c.factors[upper]*population
	}
	return amount.Allows(t.selected.total, t.selected.size, int(math.Round(t.selected.known)))
}
