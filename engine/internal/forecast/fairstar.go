package forecast

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// fairStarTables gives the FA*IR minimums for the tops of drawn tables, and remembers them.
//
// Under TOP p% those tops have hundreds of lengths, and each length has a corrected significance of its
// own, which is slow to find. So a long top borrows the table of a slightly longer one, where the two
// corrections are all but equal. That moves a chance by under 0.01, and mostly by far less.
type fairStarTables struct {
	mutex sync.RWMutex
	known map[fairStarCase]*fairStarTable
}

type fairStarCase struct {
	written *rule.Written
	k       int
}

type fairStarTable struct {
	minimums []int
	// rejections has the chance that a fair ranking is rejected, up to each prefix.
	rejections []float64
}

const (
	// longTop is the shortest that may borrow a table.
	longTop = 128
	// A lender's length has so many significant bits or more, and so is at most 1/32 longer.
	lenderBits = 6
	// mostUnused is the share of a lender's chance of rejection that may lie past the borrower's top.
	mostUnused = 0.01
	// weightyPrefixes is how many of a lender's first minimums must be those of a shorter top too. Moving
	// one minimum from the n-th prefix to the next can change a chance by about 1/(e n).
	weightyPrefixes = 64
)

// minimums returns a table for a top of k rows, which may have more than k entries.
func (f *fairStarTables) minimums(written *rule.Written, k int, meter *work.Meter) []int {
	if k < longTop {
		return f.exact(written, k, meter).minimums
	}
	for spacing := 1 << (bits.Len(uint(k)) - lenderBits); k%spacing != 0; spacing /= 2 {
		shorter := k - k%spacing
		longer := shorter + spacing
		lender := f.exact(written, longer, meter)
		if lender.rejections[k-1] < (1-mostUnused)*lender.rejections[longer-1] {
			continue
		}
		first := f.exact(written, shorter, meter).minimums[:weightyPrefixes]
		if slices.Equal(lender.minimums[:weightyPrefixes], first) {
			return lender.minimums
		}
	}
	return f.exact(written, k, meter).minimums
}

// exact holds no lock while it works a table out, since a goroutine that waited could not be interrupted.
func (f *fairStarTables) exact(written *rule.Written, k int, meter *work.Meter) *fairStarTable {
	key := fairStarCase{written: written, k: k}
	f.mutex.RLock()
	table := f.known[key]
	f.mutex.RUnlock()
	if table != nil {
		return table
	}
	const stepsPerPoll = 1 << 16
	poll := func() { meter.Spend(stepsPerPoll) }
	proportion := toFloat(written.Proportion)
	table = &fairStarTable{minimums: rule.FairStarMinimums(k, proportion, toFloat(written.Significance), poll)}
	table.rejections = rule.FairStarRejections(table.minimums, proportion, poll)
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.known == nil {
		f.known = map[fairStarCase]*fairStarTable{}
	}
	f.known[key] = table
	return table
}
