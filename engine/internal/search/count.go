package search

import (
	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/level"
)

const (
	// countEffort is the effort of the search for one extreme, which spends at most mostCountEffort in all.
	countEffort, mostCountEffort = 0.8, 1.5
	// leastAnnealing is the steps, for each column, that the annealing of even a short list gets.
	leastAnnealing = 20_000
	// triedAttempts is how many of an annealing's last attempts are judged, since its estimates can be wrong.
	triedAttempts = 4
	// A search that finishes closes half the cells that it examines. Under one in hopelessCells shows that it will not.
	hopelessCells = 16
)

// countOracle answers a [level.Search] about one group's count, whose levels are the values of its record.
//
// A table can have a thousand groups, so unlike an index at each level it makes no pass over all rows for a
// question. Each goes on from the last.
type countOracle struct {
	*recordSearch
	// steps is the budget at an effort of 1.
	steps int64
	// firstStep is what the team had spent before.
	firstStep int64
	// furthest is the value that no ranking passes.
	furthest int
	// seeks counts the calls of Seek, so that each has other random numbers.
	seeks uint64
	// values has those of all weights that were given out, by their first elements.
	values map[*float64]float64
}

// Closest returns any weights that meet a level.
func (o *countOracle) Closest(t level.Strictness, q level.Query, _ [][]float64) level.Answer {
	steps := int64(min(q.Effort, mostCountEffort-o.Spent()) * float64(o.steps))
	if o.budget.mayNotFinish() {
		o.run(float64(t), steps/hopelessCells)
		if hopelessCells*o.closed < o.examined {
			steps = 0
		}
	}
	o.run(float64(t), steps)
	return o.answerAt(t)
}

// answerAt returns what is known of a level.
func (o *countOracle) answerAt(t level.Strictness) level.Answer {
	if !o.reaches(float64(t)) {
		return level.Answer{Impossible: o.isProved()}
	}
	return level.Answer{Weights: o.recordWeights()}
}

// recordWeights returns the record's weights, and remembers their value.
func (o *countOracle) recordWeights() []float64 {
	if o.record.Weights == nil {
		return nil
	}
	if o.values == nil {
		o.values = map[*float64]float64{}
	}
	o.values[&o.record.Weights[0]] = o.record.Value
	return o.record.Weights
}

// Seek offers the record what local searches find, and returns its weights.
func (o *countOracle) Seek(t level.Strictness, effort float64, starts [][]float64) []float64 {
	if !o.budget.mayNotFinish() {
		return nil
	}
	steps := int64(effort * float64(o.steps))
	goal := o.goal(anyQuery(o.budget.columns))
	if o.seeks == 0 {
		// A local search turns to the angle once it meets its goal, so it gets one that is out of reach.
		goal.Rules = o.record.Demanding(o.furthest + 1)
		local := guess.NewLocalSearch(goal, nil)
		o.runLocal(local, steps)
		o.try(local.Fittest())
	}
	o.seeks++
	goal.Rules = o.record.Demanding(max(int(t), int(o.record.Value)+1))
	if o.record.Weights != nil {
		starts = [][]float64{o.record.Weights}
	}
	trail := guess.Anneal(o.Lead(), goal, starts, o.seeks, max(steps/2, leastAnnealing*int64(o.budget.columns)))
	for _, attempt := range trail[max(0, len(trail)-triedAttempts):] {
		o.try(attempt.Weights)
	}
	return o.recordWeights()
}

// Spent returns the effort that all questions have taken so far.
func (o *countOracle) Spent() float64 { return float64(o.Steps()-o.firstStep) / float64(o.steps) }

// Meets reports whether the first of some weights, which it gave out, meets a level. The rest are those weights
// as they print, which the record allows for.
func (o *countOracle) Meets(t level.Strictness, all ...[]float64) bool {
	return o.values[&all[0][0]] >= float64(t)
}
