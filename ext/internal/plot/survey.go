package plot

import (
	"fmt"
	"math"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
)

// offCentre is where in its step a weight is tried. It is irrational, so as to miss the round
// weights at which rows tie.
const offCentre = math.Sqrt2 / 3

// series is how one group fares under one rule, at each of some weights.
type series []engine.Finding

// survey is what audits found at each of some weights.
type survey struct {
	// shown has the counts that the picture has room for, out of all.
	shown []series
	all   int
	// verdicts has a class for each of the weights: passed, failed or excluded.
	verdicts []string
}

// audit returns the findings about the ranking, and the class of the weights' verdict.
func (d *drawing) audit(weights []float64) (counts []engine.Finding, verdict string, err error) {
	findings, err := d.index.Audit(d.ctx, weights)
	verdict = verdictClass(!slices.ContainsFunc(findings, func(f engine.Finding) bool { return !f.OK }))
	if slices.ContainsFunc(findings, func(f engine.Finding) bool { return f.Cause == engine.OutsideLimit }) {
		verdict = excluded
	}
	isLimit := func(f engine.Finding) bool { return d.rules[f.Rule].Measure == engine.MeasureWeights }
	return slices.DeleteFunc(findings, isLimit), verdict, err
}

// survey audits some weights, and keeps up to so many counts.
func (d *drawing) survey(weights [][]float64, most int) (survey, error) {
	kept, all, err := d.chooseCounts(weights, most)
	if err != nil {
		return survey{}, err
	}
	v := survey{shown: make([]series, len(kept)), all: all}
	for _, w := range weights {
		findings, verdict, err := d.audit(w)
		if err != nil {
			return survey{}, err
		}
		v.verdicts = append(v.verdicts, verdict)
		for i, place := range kept {
			v.shown[i] = append(v.shown[i], findings[place])
		}
	}
	return v, nil
}

// chooseCounts returns the places in an audit of up to so many counts, and how many it has in all.
// It takes those that the query fails, and then those that fail most often at a few of the weights.
// Small groups come last.
func (d *drawing) chooseCounts(weights [][]float64, most int) (kept []int, all int, err error) {
	const mostProbes = 8
	type probe struct {
		weights []float64
		votes   int
	}
	var probes []probe
	if d.query != nil {
		probes = append(probes, probe{weights: d.query.weights, votes: mostProbes + 1})
	}
	n := min(mostProbes, len(weights))
	for i := range n {
		probes = append(probes, probe{weights: weights[i*len(weights)/n], votes: 1})
	}
	votes := map[int]int{}
	for _, p := range probes {
		findings, _, err := d.audit(p.weights)
		if err != nil {
			return nil, 0, err
		}
		all = len(findings)
		if all <= most {
			break
		}
		for place, f := range findings {
			if !f.OK {
				votes[place] += p.votes
			}
			if f.Small {
				votes[place] = -1
			}
		}
	}
	for place := range all {
		kept = append(kept, place)
	}
	slices.SortStableFunc(kept, func(a, b int) int { return votes[b] - votes[a] })
	kept = kept[:min(all, most)]
	slices.Sort(kept)
	return kept, all, nil
}

// noteCounts says how many of a survey's counts are left out, and how to read those that are shown.
func (d *drawing) noteCounts(v survey) {
	if len(v.shown) < v.all {
		d.note(fmt.Sprintf("Only %d of the %d counts are drawn. Those that fail were chosen first.",
			len(v.shown), v.all))
	}
	for _, findings := range v.shown {
		d.note(d.words.MinimumCaution(findings[0]))
	}
}
