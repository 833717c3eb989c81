package search

import (
	"cmp"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// budget says how much work each job gets, in steps. Budgets grow with the rows, as the
// cost of one plain ranking does, from a floor under which any table is quick.
type budget struct {
	rows, columns int
	cutoffs       int // for each list
	top           int // the most rows that a rule looks at
	blackBoxes    bool
	ask           int64 // the cost of one question to the black boxes
	verdict       int64 // the same, with ranking the rows for it
}

func newBudget(pr *proof.Problem) budget {
	b := budget{
		rows:       pr.Table.Rows(),
		columns:    pr.Columns(),
		cutoffs:    len(pr.Root().Cutoffs()) / len(pr.Lists),
		blackBoxes: pr.Root().AsksBlackBoxes(),
		ask:        int64(pr.AskSteps()),
		verdict:    int64(pr.AskSteps() + 2*len(pr.Items)),
	}
	for _, r := range pr.Rules {
		b.top = max(b.top, r.K)
	}
	return b
}

// provedColumns is the most columns for which a search is expected to finish.
const provedColumns = 3

// sweepSteps is the budget of a ray sweep, a few minutes' worth.
const sweepSteps int64 = 6e10

// mayNotFinish reports whether a search needs a local search to find its answers.
func (b budget) mayNotFinish() bool { return b.columns > provedColumns || b.blackBoxes }

// ranking is about the steps that two cores work while SQL makes one plain ranking.
func (b budget) ranking() int64 {
	return max(int64(b.rows)*int64(10*b.columns+8)+400*int64(b.top), 1e6)
}

// unfinished is the budget of a query that may not finish, at effort 1.
func (b budget) unfinished() int64 {
	if b.blackBoxes {
		return max(b.questions(2000, 2e8), 1e8)
	}
	return 44 * b.ranking()
}

// query is the budget of a query at effort 1.
func (b budget) query() int64 {
	switch {
	case !b.mayNotFinish():
		return 2e9 + 100*b.ranking() // only a guard: the search ends long before
	case b.columns == 2:
		return sweepSteps
	}
	return b.unfinished()
}

// atEffort is the budget of a query.
func (b budget) atEffort(effort float64) int64 { return int64(min(float64(b.query())*effort, 1<<62)) }

// questions returns the steps for a number of questions to the black boxes. It
// keeps to the limit, unless that leaves room for less than one in fifty of them.
func (b budget) questions(n, limit int64) int64 {
	all := n * b.verdict
	return max(min(all, limit), all/50)
}

// tree returns the most cells and steps for the tree, given the cells asked for.
func (b budget) tree(asked int) (cells int, steps int64) {
	// Past 1.5 million rows, cache misses make every cell dearer, so the tree gets fewer.
	cells = int(min(max(45e9/int64(b.rows), 4000), 30_000))
	steps = 2e7 + 720*int64(max(b.rows, 7000)) + 2400*int64(b.top)
	if b.blackBoxes {
		steps = max(b.questions(2000, 3e8), 3e8)
		cells = min(10_000, int(steps/(2*b.ask)))
	} else if b.columns > provedColumns {
		cells = 2000
		steps = 8 * b.ranking()
	} else { // each cell costs more with each top that is counted, as in a prefix rule
		steps *= int64(min(max(b.cutoffs, 1), 8))
	}
	if asked > cells {
		steps = int64(float64(steps) * float64(asked) / float64(cells))
	}
	return cmp.Or(asked, cells), steps
}

// warmStarts returns the most random queries that a build answers, and the most steps for
// them all. A small table has few regions to find.
func (b budget) warmStarts() (queries int, steps int64) {
	queries = min(1+b.rows/2, 2000)
	switch {
	case b.blackBoxes:
		return queries, b.questions(6000, 9e8)
	case b.mayNotFinish():
		return queries, 60 * b.ranking()
	}
	return 0, 0
}

// warmShare returns the steps that a search from stored functions gets, on top of those spent.
func (b budget) warmShare(spent int64) int64 {
	if b.blackBoxes {
		return spent
	}
	return (min(spent, b.unfinished()) - b.ranking()) / 8
}

// glance is the steps after which a search starts to guess. Many queries need no more.
func (b budget) glance() int64 { return b.ranking() / 4 }

// coldShares has, from four columns up, the share of a default query's steps that goes to the local search which
// knows of no index. The more columns, the less a branch and bound finds by itself.
var coldShares = [...]float64{0.12, 0.12, 0.24, 0.4, 0.65, 0.75}

// coldShare returns how many of the steps spent should have gone to that local search. Past the default
// effort it gets less, since users are then mostly asking for the proof.
func (b budget) coldShare(spent int64, hasWitness bool) int64 {
	const mostLater = 0.35
	column := min(max(b.columns-provedColumns-1, 0), len(coldShares)-1)
	share := coldShares[column]
	switch {
	case spent < b.glance():
		return 0
	case !hasWitness:
		return spent / 2
	case b.blackBoxes: // under which a branch and bound finds next to nothing
		share = slices.Max(coldShares[:])
	}
	first := min(spent, b.unfinished())
	return int64(share*float64(first) + min(share, mostLater)*float64(spent-first))
}

// explorationShare returns how many of the steps that a frontier has had should have gone to its likeliest nodes.
func (b budget) explorationShare(spent int64) int64 {
	if !b.mayNotFinish() || b.blackBoxes { // only a grid tells likely cells from others
		return 0
	}
	return (spent - b.glance()) / 5 * 4
}
