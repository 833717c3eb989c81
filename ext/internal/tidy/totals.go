package tidy

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"gonum.org/v1/gonum/floats"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

// roundingOfSums is how far, as a share of it, a published sum may be from the sum of the
// published values, each of which was rounded.
const roundingOfSums = 0.005

// maxSumLevels is how many times a table may hold its sums: in its rows, in two levels of
// subtotals, and in a grand total.
const maxSumLevels = 4

var totalWords = strings.Fields(`total totals subtotal sum sums all overall gesamt insgesamt summe
	totaal totale totalt suma soma somme итого всего 合计 合計 总计`)

// CheckTotals refuses a row that is labelled as a total, and holds the other rows' sums. It
// takes the candidates' scoring values, NaN where blank, and their keys.
func CheckTotals(t *table.Table, columns [][]float64, key func(row int) value.Value) error {
	// Only the numbers are at hand, so labels are read only where those are suspect.
	if !newSums(columns, nil).hasSuspect() {
		return nil
	}
	labels, err := readTotalLabels(t)
	if err != nil {
		return err
	}
	// A word such as "all" may also occur in ordinary rows, which then count in the sums.
	all, unlabelled := newSums(columns, nil), newSums(columns, labels)
	for row := range columns[0] {
		label, isLabelled := labels[row]
		if !isLabelled {
			continue
		}
		if all.rows > 2 && all.isHeldBy(row, 2) || unlabelled.rows > 1 && unlabelled.isHeldBy(row, 1) {
			return fmt.Errorf("the row with %s %v is labelled %v and holds the other rows' sums, "+
				"so it would be ranked as a candidate and stretch the scales: delete it, or use %s",
				t.Key, key(row), label, t.WhereWithout(key(row)))
		}
	}
	return nil
}

// readTotalLabels returns, by the number of its row, each cell that has a word such as "total".
func readTotalLabels(t *table.Table) (map[int]value.Value, error) {
	labels := map[int]value.Value{}
	id := 0
	err := t.Each(table.Query{Select: table.QuoteAll(t.Columns), InKeyOrder: true}, func(row []value.Value) error {
		for _, v := range row {
			if v.Type == value.Text && isTotalLabel(v.Bytes) {
				labels[id] = v.Keep()
			}
		}
		id++
		return nil
	})
	return labels, err
}

// findTotal returns a row that holds the other rows' sums, whatever its label, or -1.
func findTotal(t *table.Table, s Scores) int {
	possible := false
	for j, values := range s.Columns {
		fixed := t.Definition().Scoring[j].Range != nil
		possible = possible || fixed || !sumPassesRange(values, s.Ranges[j], s.Skipped[j])
	}
	if !possible {
		return -1
	}
	// The sums may be from before missing=skip left rows out.
	kept := newSums(s.Columns, nil)
	whole := *kept
	whole.sums = floats.AddTo(make([]float64, len(kept.sums)), kept.sums, s.Skipped)
	for _, c := range []*columnSums{kept, &whole} {
		for j, values := range s.Columns {
			least := math.Abs(c.sums[j]) / 2 * (1 - roundingOfSums)
			for row, v := range values {
				if v != 0 && math.Abs(v) >= least && c.isHeldBy(row, 2) && countNonzero(values) > leastOrdinaryRows {
					return row
				}
			}
		}
	}
	return -1
}

// sumPassesRange reports whether a column's first values already add up to far more than any
// one of them could hold, as they do in most columns.
func sumPassesRange(values []float64, bounds [2]float64, skipped float64) bool {
	if bounds[0] < 0 || skipped < 0 {
		return false
	}
	sum := 0.0
	for _, v := range values {
		if v > 0 {
			sum += v
		}
		if sum > 3*bounds[1] && sum > 0 {
			return true
		}
	}
	return false
}

func countNonzero(values []float64) (count int) {
	for _, v := range values {
		if v < 0 || v > 0 {
			count++
		}
	}
	return count
}

func isTotalLabel(text string) bool {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) })
	return slices.ContainsFunc(words, func(word string) bool { return slices.Contains(totalWords, word) })
}

// columnSums has the sums and means of the scoring columns over some rows.
type columnSums struct {
	columns     [][]float64
	rows        int
	sums, means []float64
}

func newSums(columns [][]float64, except map[int]value.Value) *columnSums {
	c := &columnSums{columns: columns, rows: len(columns[0]) - len(except)}
	for j := range columns {
		sum, count := 0.0, 0.0
		for row, v := range columns[j] {
			if !math.IsNaN(v) && (except == nil || except[row].Type == value.Absent) {
				sum += v
				count++
			}
		}
		c.sums = append(c.sums, sum)
		c.means = append(c.means, sum/count)
	}
	return c
}

// hasSuspect reports whether some row could be a total that is counted in the sums.
func (c *columnSums) hasSuspect() bool {
	for j := range c.columns {
		least := math.Abs(c.sums[j]) / (maxSumLevels + 1)
		for row, v := range c.columns[j] {
			for times := 2; math.Abs(v) > least && times <= maxSumLevels; times++ {
				if c.isHeldBy(row, times) {
					return true
				}
			}
		}
	}
	return false
}

// isHeldBy reports whether the sums are so many times a row's values. A total may have a
// blank or the mean in some columns, as it does for rates.
func (c *columnSums) isHeldBy(row, times int) (holdsSum bool) {
	for j := range c.columns {
		v := c.columns[j][row]
		near := func(x float64) bool { return math.Abs(v-x) <= roundingOfSums*math.Abs(x) }
		switch {
		case near(c.sums[j] / float64(times)):
			holdsSum = holdsSum || v != 0
		case !math.IsNaN(v) && !near(c.means[j]):
			return false
		}
	}
	return holdsSum
}
