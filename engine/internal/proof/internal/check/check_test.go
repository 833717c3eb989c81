package check

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/brute"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// meets reports whether x is at least a bound, or with sign -1 at most it.
func meets(x *big.Rat, bound rule.Fraction, sign int) bool {
	order := sign * x.Cmp(bound.Value)
	return order > 0 || order == 0 && !bound.Strict
}

func randomBound(rng *rand.Rand) rule.Fraction {
	den := []int64{6, 10, 999_999_937}[rng.IntN(3)]
	return rule.Fraction{Value: big.NewRat(rng.Int64N(den+1), den), Strict: rng.IntN(2) == 0}
}

func TestTheLeastFractionBoundsSharesAsTheExactOneDoes(t *testing.T) {
	brute.EachSeed(300, func(rng *rand.Rand) {
		bound := randomBound(rng)
		n := 1 + rng.Int64N(25)
		f := leastFraction(bound.Value, bound.Strict, n)
		for total := int64(1); total <= n; total++ {
			for count := range total + 1 {
				if (count >= int64(f.Of(int32(total)))) != meets(big.NewRat(count, total), bound, 1) {
					t.Fatalf("%v stands for %v, but not at %d of %d", f, bound, count, total)
				}
			}
		}
	})
}

func TestARatioIsComparedWithoutOverflow(t *testing.T) {
	brute.EachSeed(300, func(rng *rand.Rand) {
		low := Rate{Count: 1 + rng.Uint64N(1<<30), Size: 1<<31 - 1}
		high := Rate{Count: 1<<30 + rng.Uint64N(1<<29), Size: 1<<31 - 2}
		exact := big.NewRat(int64(low.Count*high.Size), int64(high.Count*low.Size))
		r := Ratio{Num: exact.Num().Uint64(), Den: exact.Denom().Uint64()}
		stricter := Ratio{Num: r.Num, Den: r.Den, Strict: true}
		higher := Ratio{Num: r.Num + 1, Den: r.Den}
		if !r.Allows(low, high) || stricter.Allows(low, high) || higher.Allows(low, high) {
			t.Fatalf("%v beside %v is not exactly %v", low, high, exact)
		}
	})
}

// holds applies a rule to the numbers selected of four members and eight others.
func holds(r *rule.Rule, members, others int32) bool {
	if r.Kind == rule.Quota {
		return r.Min <= int(members) && int(members) <= r.Max
	}
	if members+others == 0 {
		return false
	}
	if r.Kind == rule.MarkShare {
		share := big.NewRat(int64(members), int64(members+others))
		return meets(share, r.Lower, 1) && meets(share, r.Upper, -1)
	}
	return meets(big.NewRat(int64(min(2*members, others)), int64(max(2*members, others))), r.Lower, 1)
}

// countBounds is the least and the most of each of two groups.
type countBounds [2][2]int32

func (b countBounds) Count(group, _ int32) (least, most int32) { return b[group][0], b[group][1] }

func TestAnOutcomeHoldsForAllCountsWithinItsBounds(t *testing.T) {
	seen := map[Outcome]int{}
	brute.EachSeed(3000, func(rng *rand.Rand) {
		table := brute.Random(rng, 12, 1, 2)
		r := table.Quota(0, 1, rng.IntN(3), 1+rng.IntN(4))
		r.Kind = []rule.Kind{rule.Quota, rule.MarkShare, rule.Ratio}[rng.IntN(3)]
		r.Lower, r.Upper = randomBound(rng), randomBound(rng)
		if r.Kind == rule.Ratio {
			r.Groups = table.Groups[:]
		}
		c := OfPassMark(table.Points(1), &r)
		sure := []int32{rng.Int32N(4), rng.Int32N(6)}
		unsure := []int32{rng.Int32N(2), rng.Int32N(3)}
		var s Selection
		s.Reset(sure[0]+sure[1], sure)
		s.Unsure = Tally{All: unsure[0] + unsure[1], In: unsure}
		outcomes := []Outcome{c.AtMark(&s)}
		if r.Kind != rule.MarkShare && s.Sure.All > 0 { // as in a top
			bounds := countBounds{{sure[0], sure[0] + unsure[0]}, {sure[1], sure[1] + unsure[1]}}
			outcomes = append(outcomes, c.Decide(bounds))
		}
		for _, outcome := range outcomes {
			seen[outcome]++
			if outcome == Open && s.Unsure.All == 0 {
				t.Fatalf("%+v is open for exactly %v", r, sure)
			}
			for members := range unsure[0] + 1 {
				for others := range unsure[1] + 1 {
					if outcome != Open && holds(&r, sure[0]+members, sure[1]+others) != (outcome == Holds) {
						t.Fatalf("%+v gets %v for %v and up to %v more", r, outcome, sure, unsure)
					}
				}
			}
		}
	})
	if len(seen) != 3 {
		t.Errorf("only the outcomes %v came up", seen)
	}
}
