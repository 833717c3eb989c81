package proof

import (
	"cmp"
	"math"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
)

// smallGroup is how many times its list must outnumber a group for a survey's bounds to serve it. They
// take it that all its undecided rows could be selected at once, or left out at once.
const smallGroup = 8

// countGauge measures one group's count in a survey's top, or at its pass mark, times a sign.
type countGauge struct {
	survey  *Survey
	check   *Check
	sign    int32
	isSmall bool
}

// NewCountRecord returns a record of the highest count if sign is 1, and of the lowest if it is -1. It
// heeds the problem's limits, and none of its rules.
func NewCountRecord(pr *Problem, survey *Survey, g *rows.Group, sign int) *Record {
	all := survey.all
	list := &pr.Lists[all.List]
	most := cmp.Or(survey.k, list.Rows)
	unbeaten := &Check{K: survey.k, Group: pr.GroupID[g], Min: most + 1, Max: most}
	if sign < 0 {
		unbeaten.Min, unbeaten.Max = 0, -1
	}
	all.Open = []*Check{unbeaten}
	return &Record{root: newRoot(all), gauge: &countGauge{
		survey:  survey,
		check:   unbeaten,
		sign:    int32(sign),
		isSmall: list.GroupRows[unbeaten.Group] <= list.Rows/smallGroup,
	}}
}

func (g *countGauge) measure(j *Judge, near *Subproblem, w []float64) float64 {
	var least, most int32
	cutoff, group := near.cutoffs[0], g.check.Group
	if cutoff.Mark != 0 {
		selected := j.selectAll(cutoff, w, printable)
		least = selected.Sure.In[group]
		most = least + selected.Tied.In[group]
	} else {
		least, most = j.rankTops(cutoff, w, printable, g.check.K, g.check.K).Count(group, g.check.K)
	}
	return min(g.valueOf(least), g.valueOf(most))
}

func (g *countGauge) valueOf(count int32) float64 { return float64(g.sign * count) }

func (g *countGauge) admits(j *Judge, _ *Subproblem, w []float64) bool {
	return j.problem.Limits.allow(w, printable)
}

func (g *countGauge) exceed(value float64) { g.demand(g.check, int32(value)+1) }

// demand has a check ask for a value.
func (g *countGauge) demand(c *Check, value int32) {
	if g.sign > 0 {
		c.Min = value
	} else {
		c.Max = -value
	}
}

// Demanding returns the subproblem of all weights that reach a value, for the record of a count.
func (r *Record) Demanding(value int) *Subproblem {
	g := r.gauge.(*countGauge)
	demand := Check{K: g.check.K, Group: g.check.Group, Max: math.MaxInt32}
	g.demand(&demand, int32(value))
	all := g.survey.all
	all.Open = []*Check{&demand}
	return newRoot(all)
}

// branchBox is Branch for a box of the survey. Where that ends, the record's own cells take over.
func (r *Record) branchBox(p *Prover, box *surveyBox) (parts []Candidate, value float64) {
	g := r.gauge.(*countGauge)
	result, group := g.survey.look(p, box), g.check.Group
	if result.inside == nil {
		return nil, 0
	}
	value = g.valueOf(result.atInside[group])
	if r.isBeatenBy(value) {
		r.try(p.Judge, r.adopt(result.cell).strict, result.inside)
	}
	if !r.isBeatenBy(max(g.valueOf(result.least[group]), g.valueOf(result.most[group]))) {
		return nil, value
	}
	if result.halves == nil {
		return []Candidate{{cell: r.adopt(result.cell)}}, value
	}
	return []Candidate{{box: result.halves[0]}, {box: result.halves[1]}}, value
}

// adopt returns a cell of the survey as one of the record's own subproblem.
func (r *Record) adopt(c Cell) *Cell {
	cutoff := c.strict.cutoffs[0]
	cutoff.Open = r.root.cutoffs[0].Open
	c.strict = &Subproblem{cutoffs: []Cutoff{cutoff}, box: c.strict.box, root: r.root}
	c.open = c.strict
	return &c
}
