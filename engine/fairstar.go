package engine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"
)

// FairStar returns the minimums of the FA*IR test of Zehlike and others for
// prefixes 1 to k, to use as a [PrefixQuota]'s Min.
//
// Prefix i needs the least x with BinomialCDF(x; i, p) >= a. Testing every prefix
// at a = alpha would reject too many fair rankings, so a is corrected: it gives
// the table whose chance of rejecting a fair ranking is nearest to alpha.
func FairStar(ctx context.Context, k int, p, alpha float64) ([]int, error) {
	if k < 1 || !(p > 0 && p < 1) || !(alpha > 0 && alpha < 1) {
		return nil, fmt.Errorf("FA*IR with k %d, proportion %g and significance %g: "+
			"k must be at least 1, and the others strictly between 0 and 1", k, p, alpha)
	}
	type table struct {
		a, rejects float64
		minimums   []int
	}
	lax, strict := table{0, 0, make([]int, k)}, table{1, 1, make([]int, k)}
	for i := range k {
		strict.minimums[i] = i + 1
	}
	strict.rejects = 1 - math.Pow(p, float64(k))
	// Tables grow stricter with a. Bisect until no table lies between the two.
	for a := alpha; strict.a-lax.a > 1e-14*strict.a && sum(strict.minimums)-sum(lax.minimums) > 1; a = (lax.a + strict.a) / 2 {
		next := table{a: a, minimums: slices.Clone(lax.minimums)}
		for i, m := range next.minimums {
			if i%1024 == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			if i > 0 {
				m = max(m, next.minimums[i-1])
			}
			for m < strict.minimums[i] && (distuv.Binomial{N: float64(i + 1), P: p}).CDF(float64(m)) < a {
				m++
			}
			next.minimums[i] = m
		}
		var err error
		if next.rejects, err = rejectionChance(ctx, next.minimums, p); err != nil {
			return nil, err
		}
		if next.rejects <= alpha {
			lax = next
		} else {
			strict = next
		}
	}
	if math.Abs(strict.rejects-alpha) < math.Abs(lax.rejects-alpha) {
		return strict.minimums, nil
	}
	return lax.minimums, nil
}

// rejectionChance returns the chance that some prefix falls short of its minimum
// when each place goes to the group with probability p.
func rejectionChance(ctx context.Context, minimums []int, p float64) (float64, error) {
	const negligible = 1e-30 // a chance too small to move the total
	chance := make([]float64, len(minimums)+2)
	chance[0] = 1
	rejected, least, most := 0.0, 0, 0
	for i, m := range minimums {
		if i%1024 == 0 && ctx.Err() != nil {
			return 0, ctx.Err()
		}
		if chance[most] > negligible {
			most++
		}
		for x := most; x > least; x-- {
			chance[x] = chance[x]*(1-p) + chance[x-1]*p
		}
		for chance[least] *= 1 - p; least < m; least++ {
			rejected += chance[least]
		}
		most = max(most, least)
	}
	return rejected, nil
}

func sum(values []int) (total int) {
	for _, v := range values {
		total += v
	}
	return total
}
