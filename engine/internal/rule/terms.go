package rule

import (
	"errors"
	"fmt"
	"math"
	"math/big"
)

// Terms are what a rule demands, whatever table it is put to: a measure of the selected rows,
// and bounds on it. Their numbers must not be changed once they are in use.
type Terms struct {
	Measure   Measure
	Selection Selection
	// Lower and Upper bound the measure. Either may be nil.
	Lower, Upper *Bound
	// StrictLower and StrictUpper leave out the bound itself.
	StrictLower, StrictUpper bool
	// Proportion and Significance are those of the FA*IR test.
	Proportion, Significance *big.Rat
	// Minimums and Maximums bound a count in every prefix: entry i is about the first i+1 rows.
	// Either may be nil.
	Minimums, Maximums []int
}

// Measure is what a rule looks at.
type Measure uint8

// The measures.
const (
	Count       Measure = iota // how many of the selected rows are in a group
	Share                      // the same, as a share of the selected rows
	ImpactRatio                // the lowest group's selection rate over the highest group's
	FairStar                   // the FA*IR test, of every prefix of a top
	Passes                     // a black box's verdict on a top
	Weights                    // sums of the weights themselves
	Mean                       // the mean of the selected rows' known values
	Sum                        // the total of those values
)

// measurer has all that differs from one measure to another. Each has a file of its own.
type measurer interface {
	// name returns the keyword of the oracle language.
	name() string
	validate(r *Requirement) error
	// compile returns the rules for one list. The draft has all that they share.
	compile(c *compiler, draft Rule, list List) []Rule
	// levelKind says what the single bound of some terms is, or why they have no level.
	levelKind(b *Bound) (kind LevelKind, whyNot string)
}

// measurer returns nil for a number that is no measure.
func (m Measure) measurer() measurer {
	switch m {
	case Count:
		return countMeasure{}
	case Share:
		return shareMeasure{}
	case ImpactRatio:
		return ratioMeasure{}
	case FairStar:
		return fairStarMeasure{}
	case Passes:
		return passesMeasure{}
	case Weights:
		return weightsMeasure{}
	case Mean, Sum:
		return totalMeasure{isMean: m == Mean}
	}
	return nil
}

// String returns the measure's keyword in the oracle language, such as "impact_ratio".
func (m Measure) String() string {
	if known := m.measurer(); known != nil {
		return known.name()
	}
	return fmt.Sprintf("Measure(%d)", int(m))
}

// Selection says which rows of a list a rule looks at. The zero value takes them all.
type Selection struct {
	Kind SelectionKind
	// Top is the number of rows, Share their share of the list, and Mark the pass mark.
	// Only the one that Kind names counts.
	Top   int
	Share *big.Rat
	Mark  float64
	// EveryPrefix holds the rule in each shorter top too.
	EveryPrefix bool
}

// SelectionKind is a way to select rows.
type SelectionKind uint8

// The kinds of selection.
const (
	WholeList SelectionKind = iota
	Top                     // the first so many rows; a shorter list is taken whole
	TopShare                // the first so much of the list, rounded up
	PassMark                // the rows whose score reaches a mark, with the weights scaled to sum to 1
	ListTop                 // a Top whose number each list has for itself
)

// AtMark reports whether the selection is by a pass mark.
func (s Selection) AtMark() bool { return s.Kind == PassMark }

// Places returns the most rows that it selects from a list of so many eligible ones. Only
// [List.Places] knows those of a [ListTop].
func (s Selection) Places(listRows int) int {
	switch s.Kind {
	case Top:
		return min(s.Top, listRows)
	case TopShare:
		return ceiling(s.Share, listRows)
	case WholeList, PassMark, ListTop:
	}
	return listRows
}

func (s Selection) validate() error {
	switch s.Kind {
	case WholeList, ListTop:
		return nil
	case Top:
		if s.Top < 1 {
			return fmt.Errorf("k is %d: take a top of 1 or more rows", s.Top)
		}
		return nil
	case TopShare:
		if s.Share == nil || s.Share.Sign() <= 0 || s.Share.Cmp(one) > 0 {
			return errors.New("the top's share of the list must be above 0, and at most 1")
		}
		return nil
	case PassMark:
		if math.IsNaN(s.Mark) || math.IsInf(s.Mark, 0) {
			return fmt.Errorf("the pass mark is %g: give a finite score", s.Mark)
		}
		if s.EveryPrefix {
			return errors.New("a pass mark has no prefixes: take a top")
		}
		return nil
	}
	return fmt.Errorf("unknown kind of selection %d: use one of the named ones", s.Kind)
}

// Bound is a number of Rows, plus so much of the selected rows: Share, and Population times
// the group's share of its list. Nil counts as 0.
//
// A count is bounded by Rows, a share by Share and Population, and an impact ratio by Share.
// A total is bounded by Value, and a mean by Value plus Population times the mean of its list.
type Bound struct{ Rows, Share, Population, Value *big.Rat }

// ShareFor returns the part of the bound that is a share, for a group of some size in its list.
func (b *Bound) ShareFor(size, listRows int) *big.Rat {
	share := new(big.Rat)
	if b.Population != nil {
		share.Mul(b.Population, big.NewRat(int64(size), int64(listRows)))
	}
	return share.Add(share, orZero(b.Share))
}

// rowsFor returns the bound in rows, among so many selected.
func (b *Bound) rowsFor(selected, size, listRows int) *big.Rat {
	rows := b.ShareFor(size, listRows)
	rows.Mul(rows, big.NewRat(int64(selected), 1))
	return rows.Add(rows, orZero(b.Rows))
}

// hasBound reports whether one of the terms' bounds passes a test.
func (t *Terms) hasBound(test func(*Bound) bool) bool {
	return t.Lower != nil && test(t.Lower) || t.Upper != nil && test(t.Upper)
}

// Exact arithmetic on the numbers of terms.

var one = big.NewRat(1, 1)

func orZero(x *big.Rat) *big.Rat {
	if x == nil {
		return new(big.Rat)
	}
	return x
}

// floor returns x times n rounded down, and held to what an int32 can count.
func floor(x *big.Rat, n int) int {
	const most = math.MaxInt32 - 1
	product := big.NewInt(int64(n))
	product.Mul(product, x.Num())
	product.Div(product, x.Denom())
	if product.CmpAbs(big.NewInt(most)) > 0 {
		return product.Sign() * most
	}
	return int(product.Int64())
}

func ceiling(x *big.Rat, n int) int { return -floor(x, -n) }
