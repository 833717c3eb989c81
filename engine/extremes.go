package engine

import (
	"context"
	"math"
)

// Extreme is the furthest that weights were found to move a count.
type Extreme struct {
	// Count is reached, or passed, however near-ties fall. Where ties leave the count
	// in so much doubt that the lowest would be above the highest, it is instead the
	// furthest that they can take it under Weights.
	Count int
	// Weights give that count, and sum to 1.
	Weights []float64
	// Proved says that no weights above zero are sure to move it further.
	Proved bool
}

// Reach is how far weights can move one group's count under one rule.
type Reach struct {
	// Rule is the rule's index in the oracle, and Name its name.
	Rule int
	Name string
	// Group is nil for a black box, which counts nothing.
	Group *Group
	// K is the top that is counted: for a prefix rule, the longest.
	K               int
	Lowest, Highest Extreme
}

// Reaches returns the lowest and highest count of each rule's groups under any
// weights. With up to three columns they are all proved.
func (ix *Index) Reaches(ctx context.Context) (reaches []Reach, err error) {
	for i, rule := range ix.oracle.Rules {
		for _, g := range rule.groups() {
			reaches = append(reaches, Reach{Rule: i, Name: rule.name(), Group: g, K: rule.top()})
		}
		if rule.groups() == nil {
			reaches = append(reaches, Reach{Rule: i, Name: rule.name(), K: rule.top()})
		}
	}
	err = ix.serve(func() {
		t := newTeam(ctx, newPlan(ix.ready(ctx).points, nil))
		t.each(2*len(reaches), parallelSteps, func(p *prover, i int) {
			switch r := &reaches[i/2]; {
			case r.Group == nil:
			case i%2 == 0:
				r.Lowest = p.extreme(r.Group, r.K, -1, 0)
			default:
				r.Highest = p.extreme(r.Group, r.K, 1, r.K)
			}
		})
	})
	if err != nil {
		return nil, err
	}
	for i := range reaches {
		// Where ties leave the count in doubt under all weights, the range is that doubt.
		if r := &reaches[i]; r.Lowest.Count > r.Highest.Count {
			r.Lowest, r.Highest = r.Highest, r.Lowest
			r.Lowest.Proved = r.Lowest.Count == max(0, r.K-ix.table.Rows()+len(r.Group.Rows))
			r.Highest.Proved = r.Highest.Count == min(r.K, len(r.Group.Rows))
		}
	}
	return reaches, nil
}

// climber moves one count as far as it goes. Its check always asks for one row
// more than the best so far, so that cells which cannot give that are ruled out.
type climber struct {
	p     *prover
	check *check
	sign  int
	best  Extreme
}

// extreme returns the highest count of a group in the top k if sign is 1, and
// the lowest if it is -1. It stops once the count is as far as enough.
func (p *prover) extreme(g *Group, k, sign, enough int) Extreme {
	c := &climber{p: p, sign: sign, check: p.quotaCheck(Quota{Group: g, K: k, Min: k + 1, Max: k})}
	if sign < 0 {
		c.check.min, c.check.max = 0, -1
	}
	root := &view{bands: []band{p.everything()}}
	root.bands[0].open = []*check{c.check}
	end, start := p.steps+p.querySteps(), p.face(0).Inside()
	if p.needsPolish() {
		po := newPolisher(start, root, nil, 0)
		po.run(p, p.querySteps()/2)
		start = po.fittest.w
	}
	c.try(root, start)

	var open queue[cell]
	for _, face := range p.faces() {
		face.view, face.strict = root, root
		open.push(math.Inf(-1), face)
	}
	proved, bytes := true, 0
	for len(open) > 0 && sign*c.best.Count < sign*enough && p.steps < end && bytes < 4*p.memoryLimit() {
		key, next := open.pop()
		bytes -= next.view.bytes()
		examined := next
		state, by := p.examine(&examined)
		if state == Violating {
			continue
		}
		before := c.best.Count
		count := c.try(next.strict, next.shape().Inside())
		if by.kind == noCut && c.best.Count == before {
			examined = next
			if state, by = p.examineFailure(&examined, next.shape().Inside()); state == Violating {
				continue
			}
		}
		var more []cell
		if parts, ok := p.divide(&examined, by); ok {
			more, key = parts[:], -float64(sign*count)
		} else if c.best.Count != before {
			more = []cell{next} // it met the old check, and may meet the new one
		} else {
			proved = false
		}
		for _, part := range more {
			open.push(key, part)
			bytes += part.view.bytes()
		}
	}
	limit := []int{max(0, k-p.table.Rows()+len(g.Rows)), min(k, len(g.Rows))}[(sign+1)/2]
	c.best.Proved = proved && len(open) == 0 || c.best.Count == limit
	return c.best
}

// try returns the count that w is sure of, and raises the check if that is the best yet.
func (c *climber) try(v *view, w []float64) int {
	least, most := c.p.climbTops(v.bands[0], w, printable, c.check.k, c.check.k).count(c.check.group, c.check.k)
	count := int([]int32{most, least}[(c.sign+1)/2])
	if c.best.Weights == nil || c.sign*count > c.sign*c.best.Count {
		if c.best = (Extreme{Count: count, Weights: shares(w)}); c.sign > 0 {
			c.check.min = int32(count + 1)
		} else {
			c.check.max = int32(count - 1)
		}
	}
	return count
}
