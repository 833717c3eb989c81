package tidy

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/label"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// checkComparisons refuses a value of a bare column that surely means a literal, but does not equal it.
func checkComparisons(t *table.Table, rules []sql.Rule) error {
	comparisons, err := gatherComparisons(t, rules, false)
	if err == nil {
		comparisons, err = readValues(t, comparisons)
	}
	if err != nil {
		return err
	}
	for _, c := range comparisons {
		found, err := c.findVariant(t, surelyMeans)
		if err != nil {
			return err
		}
		if found == nil {
			continue
		}
		problem := "so the row would be left out: " + c.cure()
		if _, isTruth := label.Truth(found.value); isTruth && found.of.value.Type != value.Text {
			problem = "so the row would be misread: compare it with that text, or store 1 and 0"
		}
		return fmt.Errorf("%s: %s, which does not equal %s, %s",
			c.rule, c.describeCell(t, found.key, label.Show(found.value)), label.Show(found.of.value), problem)
	}
	return nil
}

// cure advises how to count each spelling with the constant that it looks like.
func (c *comparison) cure() string {
	replacement := c.unify()
	if replacement == "" {
		return advise("")
	}
	return "in place of " + c.text + ", " + advise(replacement)
}

// surelyMeans reports whether a value differs from a literal only in letter case, in the spaces around it,
// in being a word for true or false, or in whether a number is kept as text.
func surelyMeans(k *constant, v value.Value) bool {
	if !k.isLiteral || k.value.Type != value.Text && v.Type != value.Text {
		return false
	}
	if k.value.Type == v.Type {
		return label.Fold(k.value) == label.Fold(v)
	}
	if truth, found := label.Truth(v); found {
		return truth.Equals(k.value)
	}
	x, isNumber := number.Of(v)
	y, meansNumber := number.Of(k.value)
	return isNumber && meansNumber && x == y
}

// ofComparisons warns of values that look like one that a rule lists, and of listed ones that no row holds.
func (w *warnings) ofComparisons(t *table.Table, rules []sql.Rule) error {
	comparisons, err := gatherComparisons(t, rules, true)
	for i := 0; i < len(comparisons) && err == nil; i++ {
		err = w.ofPatterns(t, comparisons[i])
	}
	if err == nil {
		comparisons, err = readValues(t, comparisons)
	}
	if err != nil {
		return err
	}
	for _, c := range comparisons {
		found, err := c.findVariant(t, func(*constant, value.Value) bool { return true })
		if err != nil {
			return err
		}
		if found != nil {
			w.addFor(c.rule, "%s, which looks like %s but is not counted with it: %s",
				c.describeCell(t, found.key, label.Show(found.value)), label.Show(found.of.value), c.cure())
		}
		if err := w.ofUnheld(t, c); err != nil {
			return table.UnlessBadSQL(err)
		}
	}
	return nil
}

// ofPatterns warns of a pattern that matches no row, and adds the values that match to a comparison's constants.
func (w *warnings) ofPatterns(t *table.Table, c *comparison) error {
	for _, pattern := range c.patterns {
		matches := 0
		err := t.EachValue(c.sql, c.sql+" LIKE "+pattern.Literal(), func(v value.Value) error {
			matches++
			if len(c.constants) < mostKept {
				c.constants = append(c.constants, &constant{value: v.Keep()})
			}
			return nil
		})
		if err == nil && matches == 0 {
			err = w.addUnheld(t, c, "a value LIKE "+label.Show(pattern))
		}
		if err != nil {
			return table.UnlessBadSQL(err)
		}
	}
	return nil
}

// ofUnheld warns of the constants that no row holds, in any spelling. To test for a blank is only caution.
func (w *warnings) ofUnheld(t *table.Table, c *comparison) error {
	if c.isWholeGroup && !c.hasNull { // then the group is refused as empty, or has its own warning as everybody
		return nil
	}
	unheld := &comparison{operand: c.operand}
	var values []value.Value
	for _, k := range c.constants {
		if k.alike == nil && k.sql != "" && label.Likeness(k.value) != "" && !slices.Contains(values, k.value) {
			unheld.constants = append(unheld.constants, k)
			values = append(values, k.value)
		}
	}
	if values == nil {
		return nil
	}
	// A collation of the application's may match values that do not look alike.
	if row, err := t.First(table.Query{Select: []string{"1"}, Where: unheld.matchSQL()}); row != nil || err != nil {
		return err
	}
	return w.addUnheld(t, c, list(values, " or "))
}

func (w *warnings) addUnheld(t *table.Table, c *comparison, wanted string) error {
	present, err := listValues(t, c.sql)
	if err == nil {
		w.addFor(c.rule, "no row has %s in %s, which holds %s: correct the value, or take it out of the rule",
			wanted, c.text, present)
	}
	return err
}
