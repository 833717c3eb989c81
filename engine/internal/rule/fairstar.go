package rule

import (
	"math"
	"math/big"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"
)

// FairStarMinimums returns the FA*IR minimums for prefixes 1 to k, with a proportion and a
// significance that are strictly between 0 and 1. It calls poll often.
//
// Each significance gives a table: a prefix needs the least count whose binomial CDF reaches it.
// Among the tables of the significances up to alpha, this is the one whose chance of rejecting a
// fair ranking is nearest to alpha, and the laxer of two that are as near. So the correction for
// testing every prefix can only relax the test.
func FairStarMinimums(k int, p, alpha float64, poll func()) []int {
	return newBinomial(p, poll).nearestTable(k, alpha)
}

// FairStarTable is the FA*IR minimums at one significance, with no correction.
type FairStarTable struct {
	Minimums []int
	// Rejections has, for each prefix, the chance that a fair ranking has fallen short by then.
	Rejections []float64
}

// NewFairStarTable returns the table of a significance for k prefixes. The minimums of a laxer and of a
// stricter one, each of which may be nil, save it work.
func NewFairStarTable(k int, p, significance float64, lax, strict []int, poll func()) *FairStarTable {
	if lax == nil {
		lax = make([]int, k)
	}
	if strict == nil {
		strict = everyRow(k)
	}
	b := newBinomial(p, poll)
	minimums := b.tableAt(significance, lax, strict)
	return &FairStarTable{Minimums: minimums, Rejections: b.rejections(minimums)}
}

// everyRow returns the strictest minimums that there are.
func everyRow(k int) []int {
	minimums := make([]int, k)
	for i := range minimums {
		minimums[i] = i + 1
	}
	return minimums
}

// binomial is the number of a group's rows in a prefix of a fair ranking.
//
// Different prefixes can have exactly the same CDF, as 1/16 is both CDF(0; 4, 0.5)
// and CDF(1; 7, 0.5). Rounding would part them, and make a table that no
// significance gives. So floats decide only what is clear, and the rest is redone precisely.
type binomial struct {
	p, q       float64 // the chances of a place going to the group, and not
	exactP     *big.Rat
	preciseCDF map[[2]int]*big.Float // by count and prefix
	poll       func()
}

const (
	// cdfError bounds the relative error of gonum's CDF, with room to spare.
	cdfError = 1e-7
	// mostExactPrefixes is the longest table whose chance of rejection is worked out exactly. Beyond
	// it that takes minutes, and two tables that floats cannot tell apart count as equally near.
	mostExactPrefixes = 2000
)

func newBinomial(p float64, poll func()) *binomial {
	b := &binomial{p: p, exactP: decimal(p), preciseCDF: map[[2]int]*big.Float{}, poll: poll}
	b.q, _ = new(big.Rat).Sub(one, b.exactP).Float64()
	return b
}

// decimal returns the shortest decimal that rounds to x, which is the one that the user wrote.
func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// minimumsTable is the minimums at one significance.
type minimumsTable struct {
	significance float64
	minimums     []int
	// rejects is the chance that a fair ranking falls short of them.
	rejects float64
}

func (b *binomial) nearestTable(k int, alpha float64) []int {
	lax := minimumsTable{minimums: make([]int, k)}
	strict := minimumsTable{significance: alpha, minimums: b.tableAt(alpha, lax.minimums, everyRow(k))}
	strict.rejects = b.rejection(strict.minimums)
	if strict.rejects <= alpha {
		return strict.minimums
	}
	for {
		between, found := b.tableBetween(lax, strict)
		switch {
		case !found:
			return b.nearerOf(lax, strict, alpha)
		case between.rejects <= alpha:
			lax = between
		default:
			strict = between
		}
	}
}

// tableBetween narrows the gap between two tables, unless they are neighbours. Tables grow stricter
// with the significance, so it halves that while floats can, and then goes from table to table.
func (b *binomial) tableBetween(lax, strict minimumsTable) (between minimumsTable, found bool) {
	if sum(strict.minimums)-sum(lax.minimums) <= 1 {
		return between, false
	}
	between.significance = (lax.significance + strict.significance) / 2
	if strict.significance-lax.significance > max(1e-9*strict.significance, 1e-300) {
		between.minimums = b.tableAt(between.significance, lax.minimums, strict.minimums)
	} else {
		between.minimums = b.tableAfter(lax.minimums, strict.minimums)
		if slices.Equal(between.minimums, strict.minimums) {
			return between, false
		}
	}
	between.rejects = b.rejection(between.minimums)
	return between, true
}

// nearerOf returns the minimums whose chance of rejection is nearer to alpha, which lies between the two.
func (b *binomial) nearerOf(lax, strict minimumsTable, alpha float64) []int {
	k := len(lax.minimums)
	surplus := lax.rejects + strict.rejects - 2*alpha
	noise := 1e-15 * float64(k+16) * alpha
	switch {
	case surplus < -noise:
		return strict.minimums
	case surplus <= noise && k <= mostExactPrefixes:
		both := new(big.Rat).Add(b.exactRejection(lax.minimums), b.exactRejection(strict.minimums))
		if both.Cmp(new(big.Rat).Mul(big.NewRat(2, 1), decimal(alpha))) < 0 {
			return strict.minimums
		}
	}
	return lax.minimums
}

// tableAt returns the table of a significance, given a laxer and a stricter one.
func (b *binomial) tableAt(significance float64, lax, strict []int) []int {
	precise := b.newFloat(decimal(significance))
	isTooFew := func(count, prefix int) bool {
		cdf := distuv.Binomial{N: float64(prefix), P: b.p}.CDF(float64(count))
		if math.Abs(cdf-significance) > cdfError*significance {
			return cdf < significance
		}
		return b.isSurelyLess(b.cdf(count, prefix), precise)
	}
	minimums := slices.Clone(lax)
	for i, least := range minimums {
		if i%1024 == 0 {
			b.poll()
		}
		if i > 0 {
			least = max(least, minimums[i-1])
		}
		for least < strict[i] && isTooFew(least, i+1) {
			least++
		}
		minimums[i] = least
	}
	return minimums
}

// tableAfter returns the next table after lax, on the way to strict.
func (b *binomial) tableAfter(lax, strict []int) []int {
	var least *big.Float
	for i, count := range lax {
		if count < strict[i] && (least == nil || b.cdf(count, i+1).Cmp(least) < 0) {
			least = b.cdf(count, i+1)
		}
	}
	minimums := slices.Clone(lax)
	for i, count := range lax {
		if count < strict[i] && !b.isSurelyLess(least, b.cdf(count, i+1)) {
			minimums[i]++
		}
	}
	return minimums
}

// precision is the bits of a precise CDF. All but the last 64 are right.
func (b *binomial) precision() uint { return 320 + 2*uint(b.exactP.Denom().BitLen()) }

func (b *binomial) newFloat(x *big.Rat) *big.Float {
	return new(big.Float).SetPrec(b.precision()).SetRat(x)
}

// isSurelyLess reports whether x is less than y by more than a precise CDF's rounding.
func (b *binomial) isSurelyLess(x, y *big.Float) bool {
	gap := new(big.Float).SetPrec(b.precision()).Sub(y, x)
	return gap.Sign() > 0 && gap.MantExp(nil) > y.MantExp(nil)-int(b.precision()-64)
}

// cdf returns, precisely, the chance of at most so many of the group's rows in a prefix.
func (b *binomial) cdf(count, prefix int) *big.Float {
	if known := b.preciseCDF[[2]int{count, prefix}]; known != nil {
		return known
	}
	q := new(big.Rat).Sub(one, b.exactP)
	odds := b.newFloat(new(big.Rat).Quo(b.exactP, q))
	term := b.newFloat(one) // the chance of each count in turn, from q to the power of prefix
	square := b.newFloat(q)
	for exponent := prefix; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			term.Mul(term, square)
		}
		square.Mul(square, square)
	}
	total := new(big.Float).Set(term)
	var factor big.Float
	for x := range count {
		if x%1024 == 0 {
			b.poll()
		}
		term.Mul(term, odds)
		term.Mul(term, factor.SetInt64(int64(prefix-x)))
		term.Quo(term, factor.SetInt64(int64(x+1)))
		total.Add(total, term)
	}
	b.preciseCDF[[2]int{count, prefix}] = total
	return total
}

// rejection returns the chance that some prefix falls short of its minimum.
func (b *binomial) rejection(minimums []int) float64 { return b.rejections(minimums)[len(minimums)-1] }

// rejections returns that chance up to each prefix.
func (b *binomial) rejections(minimums []int) []float64 {
	const negligible = 1e-30 // a chance too small to move the total
	// chance[x] is that of x rows of the group so far, with no prefix rejected. It is 0 outside least to most.
	chance := make([]float64, len(minimums)+2)
	chance[0] = 1
	byPrefix := make([]float64, len(minimums))
	rejected := 0.0
	var least, most int
	for i, minimum := range minimums {
		if i%1024 == 0 {
			b.poll()
		}
		if chance[most] > negligible {
			most++
		}
		for x := most; x > least; x-- {
			chance[x] = chance[x]*b.q + chance[x-1]*b.p
		}
		chance[least] *= b.q
		for ; least < minimum; least++ {
			rejected += chance[least]
		}
		most = max(most, least)
		byPrefix[i] = rejected
	}
	return byPrefix
}

// exactRejection is rejection in whole numbers, over a power of p's denominator.
func (b *binomial) exactRejection(minimums []int) *big.Rat {
	all := b.exactP.Denom()
	inside := b.exactP.Num()
	outside := new(big.Int).Sub(all, inside)
	ways := make([]big.Int, len(minimums)+1)
	ways[0].SetInt64(1)
	total := big.NewInt(1)
	var rejected, gained big.Int
	least := 0
	for i, minimum := range minimums {
		b.poll()
		for x := i + 1; x > least; x-- {
			ways[x].Mul(&ways[x], outside)
			ways[x].Add(&ways[x], gained.Mul(&ways[x-1], inside))
		}
		ways[least].Mul(&ways[least], outside)
		total.Mul(total, all)
		rejected.Mul(&rejected, all)
		for ; least < minimum; least++ {
			rejected.Add(&rejected, &ways[least])
		}
	}
	return new(big.Rat).SetFrac(&rejected, total)
}

func sum(values []int) (total int) {
	for _, v := range values {
		total += v
	}
	return total
}
