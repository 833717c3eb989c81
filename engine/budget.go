package engine

import "cmp"

// How much work each job gets, in steps. Budgets grow with the rows, as the cost
// of one plain ranking does, from a floor under which any table is quick.

// provedColumns is the most columns for which a search is expected to finish.
const provedColumns = 3

// rehearsalsPerRound is how many random queries start from the same functions.
const rehearsalsPerRound = 16

// needsPolish reports whether a search needs a local search to find its answers.
func (pl *plan) needsPolish() bool { return pl.columns() > provedColumns || pl.blackBoxes != nil }

// longestTop returns the most rows that a rule looks at.
func (pl *plan) longestTop() (top int) {
	for _, rule := range pl.rules {
		top = max(top, rule.top())
	}
	return top
}

// shortTop reports whether single rows matter so much that satisfactory weights
// form scattered islands, rather than one body with a rough edge.
func (pl *plan) shortTop() bool { return pl.longestTop() <= 300 }

// rankingSteps is about the cost of one plain ranking in SQL.
func (pl *plan) rankingSteps() int64 {
	return 60*int64(max(pl.table.Rows(), 7000)) + 200*int64(pl.longestTop())
}

// polishedSteps is the budget of a query that may not finish, at effort 1.
func (pl *plan) polishedSteps() int64 {
	if pl.blackBoxes != nil {
		return max(pl.askBudget(4000, 4e8), 1e8)
	}
	if pl.shortTop() { // whose views are small, and whose steps are quick
		return 27 * pl.rankingSteps()
	}
	return 24 * pl.rankingSteps()
}

// querySteps is the budget of a query at effort 1.
func (pl *plan) querySteps() int64 {
	switch {
	case !pl.needsPolish():
		return 2e9 + 100*pl.rankingSteps() // only a guard: the search ends long before
	case pl.columns() == 2:
		return sweepSteps
	}
	return pl.polishedSteps()
}

// sweepSteps is the budget of a ray sweep, a few minutes' worth.
const sweepSteps int64 = 6e10

// verdictSteps is the cost of ranking the rows and asking the black boxes once.
func (pl *plan) verdictSteps() int64 { return int64(pl.askSteps() + 2*len(pl.items)) }

// askBudget returns the steps for a number of questions to the black boxes. It
// keeps to the limit, unless that leaves room for less than one in fifty of them.
func (pl *plan) askBudget(asks, limit int64) int64 {
	all := asks * pl.verdictSteps()
	return max(min(all, limit), all/50)
}

// scouts reports whether a build looks for islands with the counting rules' bounds.
func (pl *plan) scouts() bool { return pl.needsPolish() && pl.shortTop() && pl.blackBoxes == nil }

// treeBudget returns the most cells and steps for the tree, given the cells asked for.
func (pl *plan) treeBudget(asked int) (cells int, steps int64) {
	// Past 1.5 million rows, cache misses make every cell dearer, so the tree gets fewer.
	cells, steps = int(min(max(45e9/int64(pl.table.Rows()), 4000), 30_000)), 2e7+12*pl.rankingSteps()
	if pl.blackBoxes != nil {
		steps = max(pl.askBudget(20_000, 3e9), 3e8)
		cells = min(10_000, int(steps/int64(2*pl.askSteps())))
	} else if pl.columns() > provedColumns {
		steps = 100 * min(pl.rankingSteps(), 1e7)
	} else { // each cell costs more with each top that is counted, as in a prefix rule
		steps *= int64(min(max(len(pl.root.bands), 1), 8))
	}
	if asked > cells {
		steps = int64(float64(steps) * float64(asked) / float64(cells))
	}
	if pl.scouts() { // only a far larger tree finds islands
		cells, steps = 1_000_000, max(steps, 120_000*int64(min(pl.table.Rows(), 10_000)))
	}
	return cmp.Or(asked, cells), steps
}

// scoutQueries is the number of random queries to walk toward from islands.
func (pl *plan) scoutQueries() int {
	return 1 + min(1500, pl.table.Rows()/4, 30_000_000/pl.table.Rows())
}

// combSteps is the budget for finding islands by asking the black boxes.
func (pl *plan) combSteps() int64 {
	return min(int64(min(24_000, 2*pl.table.Rows()))*pl.verdictSteps(), 4e9)
}

// rehearsals returns how many rounds of random queries a build answers, and the
// steps for each query. Small tables are soon proved by the query itself; for large
// ones, the total stops growing.
func (pl *plan) rehearsals() (rounds int, steps int64) {
	switch rows := pl.table.Rows(); {
	case pl.blackBoxes != nil:
		return 2, pl.polishedSteps() / 16
	case pl.shortTop():
		rounds = min(2, rows/50)
	default:
		rounds = min(20, 200_000/rows)
	}
	return max(1, rounds), min(12*pl.rankingSteps(), 2e8)
}
