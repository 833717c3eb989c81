package engine

import (
	"math"
	"math/rand/v2"
	"slices"
)

// sample is a seeded uniform sample of a table's rows.
type sample struct {
	rows   []int32 // in increasing order
	of     int
	groups map[*Group]*Group
}

func newSample(rows, of int) *sample {
	s := &sample{of: of, groups: map[*Group]*Group{}}
	rng := rand.New(rand.NewPCG(uint64(rows), uint64(of)))
	for row := 0; len(s.rows) < rows; row++ {
		if rng.IntN(of-row) < rows-len(s.rows) {
			s.rows = append(s.rows, int32(row))
		}
	}
	return s
}

// table returns the sampled rows on the whole table's scales, so that weights
// mean the same in both.
func (s *sample) table(whole *Table) *Table {
	t := &Table{slices.Clone(whole.columns), whole.scales, whole.tops}
	for j, c := range whole.columns {
		t.columns[j].Values, t.columns[j].Remainders = make([]float64, len(s.rows)), nil
		for i, row := range s.rows {
			t.columns[j].Values[i] = c.Values[row]
		}
	}
	return t
}

func (s *sample) group(whole *Group) *Group {
	if s.groups[whole] == nil {
		g := &Group{Name: whole.Name}
		for i, row := range s.rows {
			if _, member := slices.BinarySearch(whole.Rows, row); member {
				g.Rows = append(g.Rows, int32(i))
			}
		}
		s.groups[whole] = g
	}
	return s.groups[whole]
}

// top scales k to the sample.
func (s *sample) top(k int) int { return (k*len(s.rows) + s.of - 1) / s.of }

func (r Quota) rescale(s *sample) Rule {
	k := s.top(r.K)
	scale := func(count int) int { return int(math.Round(float64(count) * float64(k) / float64(r.K))) }
	return Quota{r.Name, s.group(r.Group), k, scale(r.Min), scale(r.Max)}
}

func (r PrefixQuota) rescale(s *sample) Rule {
	scaled := PrefixQuota{Name: r.Name, Group: s.group(r.Group)}
	for k := 1; k <= s.top(r.top()); k++ {
		q := r.at(min(r.top(), k*s.of/len(s.rows)))
		scaled.Min, scaled.Max = append(scaled.Min, q.Min*k/q.K), append(scaled.Max, (q.Max*k+q.K-1)/q.K)
	}
	return scaled
}

func (r ImpactRatio) rescale(s *sample) Rule {
	scaled := ImpactRatio{Name: r.Name, K: s.top(r.K), Ratio: r.Ratio, Strict: r.Strict}
	for _, g := range r.Groups {
		if g := s.group(g); len(g.Rows) > 0 {
			scaled.Groups = append(scaled.Groups, g)
		}
	}
	return scaled
}

func (r BlackBox) rescale(s *sample) Rule {
	shown := make([]int32, s.top(r.K))
	return BlackBox{r.Name, len(shown), JudgeFunc(func(rows []int32) (bool, error) {
		for i, row := range rows {
			shown[i] = s.rows[row]
		}
		return r.Judge.Passes(shown)
	})}
}

// growOnSample grows the tree on a sample. A sample proves nothing about the
// table, so every cell ends up mixed, and keeps its function only if that holds
// on all rows.
func (b builder) growOnSample(rows int) twig {
	s := newSample(rows, b.table.Rows())
	var rules []Rule
	for _, rule := range b.rules {
		rules = append(rules, rule.rescale(s))
	}
	var groups []*Group
	for _, g := range b.groups {
		groups = append(groups, s.group(g))
	}
	small := b
	small.team = newTeam(b.ctx, newPlan(newPoints(s.table(b.table), groups, b.anyTies, func() { abortIfDone(b.ctx) }), rules))
	root := small.grow()

	var leaves []*twig
	var doubt func(t *twig)
	doubt = func(t *twig) {
		if t.state = Mixed; t.kind == exchangeCut { // its items are the sample's
			for t.function == nil && t.children != nil {
				*t = twig{function: t.children[0].function, children: t.children[0].children}
			}
			*t = twig{function: t.function}
		}
		if t.function != nil {
			leaves = append(leaves, t)
		}
		for i := range t.children {
			doubt(&t.children[i])
		}
	}
	doubt(&root)
	// Confirming costs a pass over all rows, so only an even spread is tried.
	_, budget := b.treeBudget(0)
	each := int64(2*b.root.size() + b.askSteps() + cellSteps)
	stride := 1 + int(int64(len(leaves))*each/(budget/2))
	b.each(len(leaves), parallelSteps, func(p *prover, i int) {
		if i%stride != 0 || !p.satisfies(p.root, leaves[i].function, printable) {
			leaves[i].function = nil
		}
	})
	return root
}
