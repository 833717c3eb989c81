package search

import (
	"cmp"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/guess"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/proof"
)

// budget says how much work each job gets, in steps. Budgets grow with the rows, as the
// cost of one plain ranking does, from a floor under which any table is quick.
type budget struct {
	rows, columns, cutoffs int
	top                    int // the most rows that a rule looks at
	blackBoxes             bool
	ask                    int64 // the cost of one question to the black boxes
	verdict                int64 // the same, with ranking the rows for it
}

func newBudget(pr *proof.Problem) budget {
	b := budget{
		rows: pr.Table.Rows(), columns: pr.Columns(), cutoffs: len(pr.Root().Cutoffs()), blackBoxes: pr.HasBlackBoxes(),
		ask: int64(pr.AskSteps()), verdict: int64(pr.AskSteps() + 2*len(pr.Items)),
	}
	for _, r := range pr.Rules {
		b.top = max(b.top, r.Top())
	}
	return b
}

// provedColumns is the most columns for which a search is expected to finish.
const provedColumns = 3

// sweepSteps is the budget of a ray sweep, a few minutes' worth.
const sweepSteps int64 = 6e10

// mayNotFinish reports whether a search needs a local search to find its answers.
func (b budget) mayNotFinish() bool { return b.columns > provedColumns || b.blackBoxes }

// shortTop reports whether single rows matter so much that satisfactory weights
// form scattered islands, rather than one body with a rough edge.
func (b budget) shortTop() bool { return b.top <= 300 }

// ranking is about the cost of one plain ranking in SQL.
func (b budget) ranking() int64 { return 60*int64(max(b.rows, 7000)) + 200*int64(b.top) }

// unfinished is the budget of a query that may not finish, at effort 1.
func (b budget) unfinished() int64 {
	if b.blackBoxes {
		return max(b.questions(4000, 4e8), 1e8)
	}
	if b.shortTop() { // whose subproblems are small, and whose steps are quick
		return 27 * b.ranking()
	}
	return 24 * b.ranking()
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

func (b budget) tuning() guess.Tuning {
	t := guess.Tuning{Walking: 1, WalkSteps: b.unfinished() / 4}
	if b.shortTop() {
		t.Walking = 9
	}
	return t
}

// questions returns the steps for a number of questions to the black boxes. It
// keeps to the limit, unless that leaves room for less than one in fifty of them.
func (b budget) questions(n, limit int64) int64 {
	all := n * b.verdict
	return max(min(all, limit), all/50)
}

// scouts reports whether a build looks for islands with the counting rules' bounds.
func (b budget) scouts() bool { return b.mayNotFinish() && b.shortTop() && !b.blackBoxes }

// tree returns the most cells and steps for the tree, given the cells asked for.
func (b budget) tree(asked int) (cells int, steps int64) {
	// Past 1.5 million rows, cache misses make every cell dearer, so the tree gets fewer.
	cells, steps = int(min(max(45e9/int64(b.rows), 4000), 30_000)), 2e7+12*b.ranking()
	if b.blackBoxes {
		steps = max(b.questions(20_000, 3e9), 3e8)
		cells = min(10_000, int(steps/(2*b.ask)))
	} else if b.columns > provedColumns {
		steps = 100 * min(b.ranking(), 1e7)
	} else { // each cell costs more with each top that is counted, as in a prefix rule
		steps *= int64(min(max(b.cutoffs, 1), 8))
	}
	if asked > cells {
		steps = int64(float64(steps) * float64(asked) / float64(cells))
	}
	if b.scouts() { // only a far larger tree finds islands
		cells, steps = 1_000_000, max(steps, 120_000*int64(min(b.rows, 10_000)))
	}
	return cmp.Or(asked, cells), steps
}

// islandQueries is the number of random queries to walk toward from islands.
func (b budget) islandQueries() int { return 1 + min(1500, b.rows/4, 30_000_000/b.rows) }

// scatter is the budget for finding islands by asking the black boxes.
func (b budget) scatter() int64 { return min(int64(min(24_000, 2*b.rows))*b.verdict, 4e9) }

// warmStarts returns how many rounds of random queries a build answers, and the
// steps for each query. Small tables are soon proved by the query itself; for large
// ones, the total stops growing.
func (b budget) warmStarts() (rounds int, steps int64) {
	switch {
	case b.blackBoxes:
		return 2, b.unfinished() / 16
	case b.shortTop():
		rounds = min(2, b.rows/50)
	default:
		rounds = min(20, 200_000/b.rows)
	}
	return max(1, rounds), min(12*b.ranking(), 2e8)
}
