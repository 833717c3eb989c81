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
func FairStarMinimums(k int, p, alpha float64, poll func()) []int {
	return newBinomial(p, poll).nearestTable(k, alpha)
}

// binomial is the number of a group's rows in a prefix of a fair ranking.
//
// Different prefixes can have exactly the same CDF, as 1/16 is both CDF(0; 4, 0.5)
// and CDF(1; 7, 0.5). Rounding would part them, and make a table that no
// significance gives. So floats decide only what is clear, and the rest is redone precisely.
type binomial struct {
	p, q    float64 // the chances of a place going to the group, and not
	exact   *big.Rat
	precise map[[2]int]*big.Float
	poll    func()
}

// cdfError bounds the relative error of gonum's CDF, with room to spare.
const cdfError = 1e-7

func newBinomial(p float64, poll func()) *binomial {
	b := &binomial{p: p, exact: decimal(p), precise: map[[2]int]*big.Float{}, poll: poll}
	b.q, _ = new(big.Rat).Sub(big.NewRat(1, 1), b.exact).Float64()
	return b
}

func decimal(x float64) *big.Rat {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	return r
}

// mTable is the minimums at one corrected significance.
type mTable struct {
	significance, rejects float64
	minimums              []int
}

func (b *binomial) nearestTable(k int, alpha float64) []int {
	lax, strict := mTable{0, 0, make([]int, k)}, mTable{1, 1 - math.Pow(b.p, float64(k)), make([]int, k)}
	for i := range k {
		strict.minimums[i] = i + 1
	}
	// Tables grow stricter with the significance. Bisect it while floats can, and then
	// go from table to table, until none lies between the two.
	for a := alpha; sum(strict.minimums)-sum(lax.minimums) > 1; a = (lax.significance + strict.significance) / 2 {
		next := mTable{significance: a}
		if width := strict.significance - lax.significance; width > max(1e-9*strict.significance, 1e-300) {
			next.minimums = b.tableAt(a, lax.minimums, strict.minimums)
		} else if next.minimums = b.tableAfter(lax.minimums, strict.minimums); slices.Equal(next.minimums, strict.minimums) {
			break
		}
		if next.rejects = b.rejection(next.minimums); next.rejects <= alpha {
			lax = next
		} else {
			strict = next
		}
	}
	const mostExactPrefixes = 2000 // beyond, exact chances take minutes, and a draw goes to the laxer table
	switch surplus, noise := lax.rejects+strict.rejects-2*alpha, 1e-15*float64(k+16)*alpha; {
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
	below := func(x, n int) bool {
		cdf := distuv.Binomial{N: float64(n), P: b.p}.CDF(float64(x))
		if math.Abs(cdf-significance) > cdfError*significance {
			return cdf < significance
		}
		return b.lower(b.cdf(x, n), big.NewFloat(significance))
	}
	minimums := slices.Clone(lax)
	for i, m := range minimums {
		if i%1024 == 0 {
			b.poll()
		}
		if i > 0 {
			m = max(m, minimums[i-1])
		}
		for m < strict[i] && below(m, i+1) {
			m++
		}
		minimums[i] = m
	}
	return minimums
}

// tableAfter returns the next table after lax, on the way to strict.
func (b *binomial) tableAfter(lax, strict []int) []int {
	var least *big.Float
	for i, m := range lax {
		if m < strict[i] && (least == nil || b.cdf(m, i+1).Cmp(least) < 0) {
			least = b.cdf(m, i+1)
		}
	}
	minimums := slices.Clone(lax)
	for i, m := range lax {
		if m < strict[i] && !b.lower(least, b.cdf(m, i+1)) {
			minimums[i]++
		}
	}
	return minimums
}

// precision is the bits of a precise CDF. All but the last 64 are right.
func (b *binomial) precision() uint { return 320 + 2*uint(b.exact.Denom().BitLen()) }

// lower reports whether x is less than y by more than a precise CDF's rounding.
func (b *binomial) lower(x, y *big.Float) bool {
	gap := new(big.Float).SetPrec(b.precision()).Sub(y, x)
	return gap.Sign() > 0 && gap.MantExp(nil) > y.MantExp(nil)-int(b.precision()-64)
}

// cdf returns, precisely, the chance of at most x of the group's rows among n.
func (b *binomial) cdf(x, n int) *big.Float {
	if known := b.precise[[2]int{x, n}]; known != nil {
		return known
	}
	number := func(r *big.Rat) *big.Float { return new(big.Float).SetPrec(b.precision()).SetRat(r) }
	q := new(big.Rat).Sub(big.NewRat(1, 1), b.exact)
	odds, term := number(new(big.Rat).Quo(b.exact, q)), number(big.NewRat(1, 1))
	for square, rest := number(q), n; rest > 0; rest /= 2 {
		if rest%2 == 1 {
			term.Mul(term, square)
		}
		square.Mul(square, square)
	}
	total, whole := new(big.Float).Set(term), new(big.Float)
	for j := range x {
		if j%1024 == 0 {
			b.poll()
		}
		term.Mul(term, odds).Mul(term, whole.SetInt64(int64(n-j))).Quo(term, whole.SetInt64(int64(j+1)))
		total.Add(total, term)
	}
	b.precise[[2]int{x, n}] = total
	return total
}

// rejection returns the chance that some prefix falls short of its minimum.
func (b *binomial) rejection(minimums []int) float64 {
	const negligible = 1e-30 // a chance too small to move the total
	chance := make([]float64, len(minimums)+2)
	chance[0] = 1
	rejected, least, most := 0.0, 0, 0
	for i, m := range minimums {
		if i%1024 == 0 {
			b.poll()
		}
		if chance[most] > negligible {
			most++
		}
		for x := most; x > least; x-- {
			chance[x] = chance[x]*b.q + chance[x-1]*b.p
		}
		for chance[least] *= b.q; least < m; least++ {
			rejected += chance[least]
		}
		most = max(most, least)
	}
	return rejected
}

// exactRejection is rejection in whole numbers, over a power of p's denominator.
func (b *binomial) exactRejection(minimums []int) *big.Rat {
	in, all := b.exact.Num(), b.exact.Denom()
	out, ways := new(big.Int).Sub(all, in), make([]big.Int, len(minimums)+1)
	ways[0].SetInt64(1)
	rejected, total, gained, least := new(big.Int), big.NewInt(1), new(big.Int), 0
	for i, m := range minimums {
		b.poll()
		for x := i + 1; x > least; x-- {
			ways[x].Add(ways[x].Mul(&ways[x], out), gained.Mul(&ways[x-1], in))
		}
		ways[least].Mul(&ways[least], out)
		total.Mul(total, all)
		for rejected.Mul(rejected, all); least < m; least++ {
			rejected.Add(rejected, &ways[least])
		}
	}
	return new(big.Rat).SetFrac(rejected, total)
}

func sum(values []int) (total int) {
	for _, v := range values {
		total += v
	}
	return total
}
