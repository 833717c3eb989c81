package source

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/label"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/tidy"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// grouping collects the rows of a rule's group, or of each of its groups or lists.
type grouping struct {
	sql.Rule
	groups []*engine.Group
	nulls  []int32 // the rows whose group is NULL
	// numbers, if set, takes the place of groups.
	numbers *numbers

	// For EACH: the values that make each group, and the groups by those, encoded.
	values  map[*engine.Group][]sqlite.Value
	byValue map[string]*engine.Group
	encoded []byte

	// skipped has the groups that missing=skip took rows from, by [label.FoldAll].
	skipped        map[string]tidy.Group
	skippedOutside int // the rows with some score that it took from no group
}

// newGrouping returns an empty grouping, with room for so many rows in a single group.
func newGrouping(rule sql.Rule, room int) *grouping {
	g := &grouping{
		Rule:    rule,
		values:  map[*engine.Group][]sqlite.Value{},
		byValue: map[string]*engine.Group{},
		skipped: map[string]tidy.Group{},
	}
	if !rule.Each {
		g.groups = []*engine.Group{{Name: rule.Group[0].Text, Rows: sqlite.Room[int32](room)}}
	}
	return g
}

// addAll is add for all of a batch's rows, of which the first has the given number.
func (g *grouping) addAll(id int32, b *sqlite.Batch, column int) {
	if g.Each || cap(g.groups[0].Rows)-len(g.groups[0].Rows) < b.Rows {
		for row := range b.Rows {
			g.add(id+int32(row), b, row, column)
		}
		return
	}
	var nulls int
	g.groups[0].Rows, nulls = b.AppendZeros(g.groups[0].Rows, column, id)
	for row := 0; nulls > 0 && row < b.Rows; row++ {
		if _, known := b.Number(row, column); !known {
			g.nulls = append(g.nulls, id+int32(row))
		}
	}
}

// add takes a row, whose values for the grouping start at a column of a batch.
func (g *grouping) add(id int32, b *sqlite.Batch, row, column int) {
	if g.numbers != nil {
		g.numbers.add(b, row, column)
		return
	}
	if !g.Each {
		// The row is appended either way, and kept or not: a branch would mispredict.
		if outside, known := b.Number(row, column); known {
			rows := grow(g.groups[0].Rows, id)
			g.groups[0].Rows = rows[:len(rows)-int(outside)]
		} else {
			g.nulls = append(g.nulls, id)
		}
		return
	}
	g.encoded = g.encoded[:0]
	for i := range g.Group {
		v := b.Value(row, column+i)
		if v.Type == sqlite.Null && !g.IsLists() {
			g.nulls = append(g.nulls, id)
			return
		}
		g.encoded = v.AppendKey(g.encoded)
	}
	group := g.byValue[string(g.encoded)]
	if group == nil {
		group = &engine.Group{}
		for i := range g.Group {
			g.values[group] = append(g.values[group], b.Value(row, column+i).Keep())
		}
		g.groups = append(g.groups, group)
		g.byValue[string(g.encoded)] = group
	}
	group.Rows = append(group.Rows, id)
}

// skip notes the group of a row that missing=skip leaves out. A row with no score and a
// blank group, such as a footnote, is nobody. A list with no rows left is no list.
func (g *grouping) skip(b *sqlite.Batch, row, column int, scored bool) {
	if g.numbers != nil {
		return
	}
	if g.IsLists() {
		return
	}
	var values []sqlite.Value
	for i := range g.Group {
		v := b.Value(row, column+i)
		if v.Type == sqlite.Null || !g.Each && v.Int != 0 || !scored && label.Fold(v) == "" {
			if scored {
				g.skippedOutside++
			}
			return
		}
		values = append(values, v.Keep())
	}
	if !g.Each {
		values = nil // as the one group has none
	}
	id := label.FoldAll(values)
	g.skipped[id] = tidy.Group{Values: values, Skipped: g.skipped[id].Skipped + 1}
}

func checkGroupCount(groupings []*grouping) error {
	groups, lists := 0, 0
	for _, g := range groupings {
		if g.IsLists() {
			lists += len(g.groups)
		} else {
			groups += len(g.groups)
		}
		if lists > sql.MaxLists {
			return fmt.Errorf("%s: more lists than the limit of %d (1,024): "+
				"put the values in fewer bands, as in PER year / 10", g.Text, sql.MaxLists)
		}
		if groups > engine.MaxGroups {
			return fmt.Errorf("%s: more groups than the limit of %d (1,024): "+
				"put the values in fewer bands, as in EACH age / 10", g.Text, engine.MaxGroups)
		}
	}
	return nil
}

// finish refuses an empty group, and sorts and names those of EACH.
func (g *grouping) finish(t *table.Table) error {
	if g.Each {
		if err := g.mergeSpellings(t); err != nil {
			return err
		}
		slices.SortFunc(g.groups, func(a, b *engine.Group) int {
			return slices.CompareFunc(g.values[a], g.values[b], compareValues)
		})
		var values [][]sqlite.Value
		for _, group := range g.groups {
			values = append(values, g.values[group])
		}
		for i, name := range label.Names(values) {
			g.groups[i].Name = name
		}
	}
	return tidy.CheckGrouping(t, g.counts())
}

// compareValues orders numbers, then text, then blobs, then NULL. Stored indexes number their groups by it.
func compareValues(x, y sqlite.Value) int {
	return cmp.Or(
		cmp.Compare(max(x.Type, sqlite.Float), max(y.Type, sqlite.Float)),
		cmp.Compare(float64(x.Int)+x.Real, float64(y.Int)+y.Real),
		cmp.Compare(x.Int, y.Int),
		strings.Compare(x.Bytes, y.Bytes))
}

// mergeSpellings joins groups whose values differ only in case or spaces, if their collation makes
// them equal. Otherwise they are one group spelt in two ways, which is refused.
func (g *grouping) mergeSpellings(t *table.Table) error {
	var merged []*engine.Group
	byFold := map[string]*engine.Group{}
	for _, group := range g.groups {
		id := label.FoldAll(g.values[group])
		first := byFold[id]
		if first == nil {
			byFold[id] = group
			merged = append(merged, group)
			continue
		}
		if err := tidy.CheckSameGroup(t, g.Rule, g.values[first], g.values[group]); err != nil {
			return err
		}
		first.Rows = append(first.Rows, group.Rows...)
		slices.Sort(first.Rows)
		var encoded []byte
		for _, v := range g.values[group] {
			encoded = v.AppendKey(encoded)
		}
		g.byValue[string(encoded)] = first
	}
	g.groups = merged
	return nil
}

// counts returns the size of each group, and then those of which missing=skip has left nobody.
func (g *grouping) counts() tidy.Grouping {
	counts := tidy.Grouping{Rule: g.Rule, Nulls: len(g.nulls), SkippedOutside: g.skippedOutside}
	emptied := maps.Clone(g.skipped)
	for _, group := range g.groups {
		values := g.values[group]
		id := label.FoldAll(values)
		count := tidy.Group{Values: values, Rows: len(group.Rows), Skipped: emptied[id].Skipped}
		counts.Groups = append(counts.Groups, count)
		delete(emptied, id)
	}
	for _, id := range slices.Sorted(maps.Keys(emptied)) {
		counts.Groups = append(counts.Groups, emptied[id])
	}
	return counts
}
