package forecast

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"sort"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rows"
	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

// Stricter is an oracle whose rules imply those of another, one for one.
type Stricter struct {
	Oracle rule.Oracle
	// Changes states each rule that differs, and Impossible those of them that no counts meet.
	Changes, Impossible []string
}

// shareSteps is how finely a stricter share or ratio is written.
const shareSteps = 10_000

// todaysSizes returns those of a demand's first group, as far as they do not depend on the weights.
func (m *Model) todaysSizes(d *demand) sizes {
	return sizes{d.rule.K, m.today[d.list], m.today[d.tallies[0]]}
}

// binds reports whether any counts could break one side of a demand today.
func (m *Model) binds(side int) bool {
	d := &m.demands[side/2]
	var binds [2]bool
	if r := &d.rule; d.isShare {
		lower, upper := d.shares(m.todaysSizes(d))
		binds = [2]bool{lower > 0, upper < 1}
	} else if r.Kind == rule.Quota {
		binds = [2]bool{r.Min > 0, r.Max < cmp.Or(r.K, m.today[d.list])}
	}
	if d.ratio != nil {
		binds = [2]bool{d.leastRatio > 0, false}
	}
	return binds[side%2]
}

// tighten returns the rules that give each side a margin, in its own deviations.
func (m *Model) tighten(l *luck, margin float64) Stricter {
	s := Stricter{Oracle: m.oracle}
	s.Oracle.Rules = make([]rule.Rule, len(m.demands))
	for i := range m.demands {
		d, slacks := &m.demands[i], [2]float64{margin * l.deviations[2*i], margin * l.deviations[2*i+1]}
		var t tightened
		switch r := d.rule; {
		case r.Kind == rule.Ratio:
			t = tightenRatio(r, slacks[0])
		case r.AtMark():
			t = tightenMark(r, m.today[d.list], slacks)
		default:
			t = tightenQuota(r, slacks)
		}
		if s.Oracle.Rules[i] = t.rule; t.wanted == "" {
			continue
		}
		var group *rows.Group
		if d.ratio == nil {
			group = d.rule.Groups[0]
		}
		change := d.rule.Describe(group) + " to " + t.wanted
		if s.Changes = append(s.Changes, change); t.impossible {
			// Whatever its kind, it then asks for more rows than the top has.
			s.Oracle.Rules[i] = rule.Rule{Kind: rule.Quota, From: d.rule.From, List: d.rule.List, Groups: d.rule.Groups[:1], K: 1, Min: 2, Max: 1}
			s.Impossible = append(s.Impossible, change)
		}
	}
	return s
}

// tightened is a stricter rule, and what it wants, unless that is no more than before.
type tightened struct {
	rule       rule.Rule
	wanted     string
	impossible bool
}

// tightenCounts returns the counts among k rows that have some slacks within least and most.
// A bound that has no room for its slack ends one past the counts that there are.
func tightenCounts(least, most, k int, slacks [2]float64) (int, int) {
	raise := func(count int, slack float64) int {
		if slack == 0 || count > k {
			return count
		}
		return sort.Search(k+1, func(n int) bool { return countArc(n, k) >= countArc(count, k)+slack })
	}
	return raise(least, slacks[0]), k - raise(k-most, slacks[1])
}

// between words the bounds that are not empty.
func between(least, most string) string {
	var parts []string
	if least != "" {
		parts = append(parts, "at least "+least)
	}
	if most != "" {
		parts = append(parts, "at most "+most)
	}
	return strings.Join(parts, " and ")
}

// wantedCounts words the counts from least to most of k.
func wantedCounts(least, most, k int) string {
	var words [2]string
	if least > 0 {
		words[0] = strconv.Itoa(least)
	}
	if most < 0 {
		return "fewer than none"
	} else if most < k {
		words[1] = strconv.Itoa(most)
	}
	return between(words[0], words[1])
}

func tightenQuota(r rule.Rule, slacks [2]float64) tightened {
	s := r
	if s.Min, s.Max = tightenCounts(r.Min, r.Max, r.K, slacks); s.Min == r.Min && s.Max == r.Max {
		return tightened{rule: r}
	}
	return tightened{s, fmt.Sprint(wantedCounts(s.Min, s.Max, s.K), " of the top ", s.K), s.Min > min(s.Max, s.K) || s.Max < 0}
}

// roundUp returns x in steps, and at least one step above a bound.
func roundUp(x float64, bound *big.Rat) *big.Rat {
	steps := new(big.Int).Mul(bound.Num(), big.NewInt(shareSteps))
	return big.NewRat(max(int64(math.Ceil(x*shareSteps)), steps.Div(steps, bound.Denom()).Int64()+1), shareSteps)
}

var one = big.NewRat(1, 1)

func tightenRatio(r rule.Rule, slack float64) tightened {
	if slack == 0 {
		return tightened{rule: r}
	}
	ratio, _ := r.Lower.Value.Float64()
	r.Lower.Value, r.Lower.Strict = roundUp(math.Pow(math.Sqrt(ratio)+slack, 2), r.Lower.Value), false
	ratio, _ = r.Lower.Value.Float64()
	return tightened{r, fmt.Sprint("a ratio of at least ", ratio), ratio > 1}
}

// raiseShare returns the least share that has some slack over a bound. Past 1, it goes on rising.
func raiseShare(bound *big.Rat, slack float64) *big.Rat {
	share, _ := bound.Float64()
	angle := arc(share) + slack
	return roundUp(math.Pow(math.Sin(min(angle, math.Pi/2)), 2)+math.Pow(max(angle-math.Pi/2, 0), 2), bound)
}

func percent(share *big.Rat) string {
	return strings.TrimSuffix(strings.TrimRight(new(big.Rat).Mul(share, big.NewRat(100, 1)).FloatString(2), "0"), ".") + "%"
}

func tightenMark(r rule.Rule, listRows int, slacks [2]float64) tightened {
	const among = " of those that reach the mark"
	switch s := r; {
	case slacks == [2]float64{}:
		return tightened{rule: r}
	case r.Kind == rule.MarkShare:
		lower, upper, words := new(big.Rat), one, [2]string{}
		if slacks[0] > 0 && r.Lower.Value != nil {
			lower = raiseShare(r.Lower.Value, slacks[0])
			s.Lower, words[0] = rule.Fraction{Value: lower}, percent(lower)
		}
		if slacks[1] > 0 && r.Upper.Value != nil {
			upper = new(big.Rat).Sub(one, raiseShare(new(big.Rat).Sub(one, r.Upper.Value), slacks[1]))
			s.Upper, words[1] = rule.Fraction{Value: upper}, percent(upper)
		}
		return tightened{s, between(words[0], words[1]) + among, lower.Cmp(upper) > 0}
	default:
		s.Min, s.Max = tightenCounts(r.Min, min(r.Max, listRows), listRows, slacks)
		return tightened{s, wantedCounts(s.Min, s.Max, listRows) + among, s.Min > s.Max || s.Max < 0}
	}
}
