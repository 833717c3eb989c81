package forecast

import (
	"math"
	"math/bits"
	"sync"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/work"
)

// fairStarTables gives the FA*IR minimums for the tops of drawn tables, and remembers them.
//
// Under TOP p% those tops have hundreds of lengths, each with a corrected significance of its own, and to
// find one exactly takes dozens of tables. So a long top takes the nearest on a ladder of significances,
// whose tables serve all the tops of about its length. Its exact table lies between two neighbours on
// the ladder, and the one that it takes moves a chance by a few thousandths.
type fairStarTables struct {
	// Neither map is locked while a table is worked out, since a goroutine that waited could not be interrupted.
	byTop  sync.Map // of a fairStarTop, its minimums
	ladder sync.Map // of a fairStarRung, its *rule.FairStarTable
}

type fairStarTop struct {
	written *rule.Written
	k       int
}

// fairStarRung names a table of some length. Rung 0 has the significance as written, and others less.
type fairStarRung struct {
	written      *rule.Written
	length, rung int
}

const (
	// longTop is the shortest that uses the ladder.
	longTop = 128
	// lengthBits is the significant bits of a ladder's length, which is so at most a quarter over its tops.
	lengthBits = 3
	// rungsPerHalving puts the ladder's significances about 0.3% apart.
	rungsPerHalving = 256
	// fairStarPollSteps is about what is worked between two polls of a long table.
	fairStarPollSteps = 1 << 16
)

// minimums returns a table for a top of k rows, which may have more than k entries.
func (f *fairStarTables) minimums(written *rule.Written, k int, meter *work.Meter) []int {
	key := fairStarTop{written: written, k: k}
	if known, isKnown := f.byTop.Load(key); isKnown {
		return known.([]int)
	}
	poll := func() { meter.Spend(fairStarPollSteps) }
	var minimums []int
	if k < longTop {
		minimums = rule.FairStarMinimums(k, toFloat(written.Proportion), toFloat(written.Significance), poll)
	} else {
		minimums = f.nearestRung(written, k, poll).Minimums
	}
	f.byTop.Store(key, minimums)
	return minimums
}

// nearestRung returns the table whose chance of rejecting a fair top of k is nearest to the significance.
func (f *fairStarTables) nearestRung(written *rule.Written, k int, poll func()) *rule.FairStarTable {
	p, alpha := toFloat(written.Proportion), toFloat(written.Significance)
	spacing := 1 << (bits.Len(uint(k)) - lengthBits)
	length := (k + spacing - 1) / spacing * spacing
	tableAt := func(rung int, lax, strict []int) *rule.FairStarTable {
		key := fairStarRung{written: written, length: length, rung: rung}
		table, isKnown := f.ladder.Load(key)
		if !isKnown {
			significance := alpha * math.Exp2(-float64(rung)/rungsPerHalving)
			table, _ = f.ladder.LoadOrStore(key, rule.NewFairStarTable(length, p, significance, lax, strict, poll))
		}
		return table.(*rule.FairStarTable)
	}
	strictRung := 0
	strict := tableAt(strictRung, nil, nil)
	if strict.Rejections[k-1] <= alpha {
		return strict
	}
	// Below alpha over the number of prefixes, all of them together reject less than alpha.
	laxRung := rungsPerHalving * bits.Len(uint(length))
	lax := tableAt(laxRung, nil, strict.Minimums)
	for laxRung-strictRung > 1 {
		rung := (laxRung + strictRung) / 2
		table := tableAt(rung, lax.Minimums, strict.Minimums)
		if table.Rejections[k-1] <= alpha {
			laxRung, lax = rung, table
		} else {
			strictRung, strict = rung, table
		}
	}
	if strict.Rejections[k-1]-alpha < alpha-lax.Rejections[k-1] {
		return strict
	}
	return lax
}
