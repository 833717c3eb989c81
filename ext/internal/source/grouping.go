package source

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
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

	// For EACH: the values that make each group, and the groups by those, encoded.
	values  map[*engine.Group][]sqlite.Value
	byValue map[string]*engine.Group
	encoded []byte

	// skipped has the groups that missing=skip took rows from, by [foldAll].
	skipped        map[string]skippedRows
	skippedOutside int // the rows with some score that it took from no group
}

// skippedRows is the values that make a group, and how many rows it has lost.
type skippedRows struct {
	values []sqlite.Value
	rows   int
}

// newGrouping returns an empty grouping, with room for so many rows in a single group.
func newGrouping(rule sql.Rule, room int) *grouping {
	if !rule.Each {
		return &grouping{Rule: rule, groups: []*engine.Group{{Name: rule.Group[0].Text, Rows: sqlite.Room[int32](room)}}}
	}
	return &grouping{Rule: rule, values: map[*engine.Group][]sqlite.Value{}, byValue: map[string]*engine.Group{}}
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
		g.encoded = encode(g.encoded, v)
	}
	group := g.byValue[string(g.encoded)]
	if group == nil {
		group = &engine.Group{}
		for i := range g.Group {
			g.values[group] = append(g.values[group], b.Value(row, column+i).Keep())
		}
		g.groups, g.byValue[string(g.encoded)] = append(g.groups, group), group
	}
	group.Rows = append(group.Rows, id)
}

// skip notes the group of a row that missing=skip leaves out. A row with no score and a
// blank group, such as a footnote, is nobody. A list with no rows left is no list.
func (g *grouping) skip(b *sqlite.Batch, row, column int, scored bool) {
	if g.IsLists() {
		return
	}
	var values []sqlite.Value
	for i := range g.Group {
		v := b.Value(row, column+i)
		if v.Type == sqlite.Null || !g.Each && v.Int != 0 || !scored && tidy.Fold(v) == "" {
			if scored {
				g.skippedOutside++
			}
			return
		}
		values = append(values, v.Keep())
	}
	if g.skipped == nil {
		g.skipped = map[string]skippedRows{}
	}
	id := foldAll(values)
	g.skipped[id] = skippedRows{values, g.skipped[id].rows + 1}
}

func describeValues(values []sqlite.Value) string {
	var parts []string
	for _, v := range values {
		parts = append(parts, v.String())
	}
	return strings.Join(parts, " with ")
}

func foldAll(values []sqlite.Value) (folded string) {
	for _, v := range values {
		folded += strconv.Quote(tidy.Fold(v))
	}
	return folded
}

// checkSkipped refuses a group of which missing=skip has left nobody.
func (g *grouping) checkSkipped() error {
	emptied := maps.Clone(g.skipped)
	for _, group := range g.groups {
		if g.Each {
			delete(emptied, foldAll(g.values[group]))
		} else if len(group.Rows) > 0 {
			return nil
		}
	}
	if len(emptied) == 0 {
		return nil
	}
	var names []string
	for _, id := range slices.Sorted(maps.Keys(emptied)) {
		names = append(names, describeValues(emptied[id].values))
	}
	if !g.Each {
		return errors.New("the group matches no row once missing=skip has left out all of its own: fill them in, or use missing=worst")
	}
	return fmt.Errorf("missing=skip leaves nobody of the group %s, so the rule would pass without it: "+
		"fill in its rows, use missing=worst, or leave it out with the option where", catalog.List(names))
}

// encode appends bytes that are the same for values that SQL's = finds equal byte for byte.
func encode(to []byte, v sqlite.Value) []byte {
	if v.Type == sqlite.Float && v.Real == math.Trunc(v.Real) && math.Abs(v.Real) < math.MaxInt64 {
		v = sqlite.IntValue(int64(v.Real))
	}
	word := uint64(v.Int) ^ math.Float64bits(v.Real) ^ uint64(len(v.Bytes))
	return append(binary.LittleEndian.AppendUint64(append(to, byte(v.Type)), word), v.Bytes...)
}

func checkGroupCount(groupings []*grouping) error {
	groups, lists := 0, 0
	for _, g := range groupings {
		if g.IsLists() {
			if lists += len(g.groups); lists > sql.MaxLists {
				return fmt.Errorf("%s: more lists than the limit of %d (1,024): put the values in fewer bands, as in PER year / 10", g.Text, sql.MaxLists)
			}
		} else if groups += len(g.groups); groups > engine.MaxGroups {
			return fmt.Errorf("%s: more groups than the limit of %d (1,024): put the values in fewer bands, as in EACH age / 10", g.Text, engine.MaxGroups)
		}
	}
	return nil
}

// finish refuses an empty group, and names and sorts those of EACH.
func (g *grouping) finish(t *table.Table) error {
	if err := g.checkSkipped(); err != nil {
		return err
	}
	if len(g.groups) == 0 || len(g.groups[0].Rows) == 0 {
		present, err := tidy.DescribeValues(t, g.Group)
		if err != nil {
			return err
		}
		return fmt.Errorf("the group matches no row, and a limit on nobody would only look fair: correct it; %s", present)
	}
	if !g.Each {
		return nil
	}
	alike := map[string][]*engine.Group{}
	for _, group := range slices.Clone(g.groups) {
		var names []string
		for _, v := range g.values[group] {
			if v.Type == sqlite.Text {
				names = append(names, v.Bytes)
			} else {
				names = append(names, v.String())
			}
		}
		group.Name = strings.Join(names, ", ")
		id := foldAll(g.values[group])
		if alike[id] = append(alike[id], group); len(alike[id]) > 1 {
			if err := g.merge(t, alike[id][0], group); err != nil {
				return err
			}
		}
	}
	slices.SortFunc(g.groups, func(a, b *engine.Group) int {
		return slices.CompareFunc(g.values[a], g.values[b], func(x, y sqlite.Value) int {
			return cmp.Or(cmp.Compare(max(x.Type, sqlite.Float), max(y.Type, sqlite.Float)),
				cmp.Compare(float64(x.Int)+x.Real, float64(y.Int)+y.Real), cmp.Compare(x.Int, y.Int), strings.Compare(x.Bytes, y.Bytes))
		})
	})
	return nil
}

// merge joins two groups whose values look alike, if their collation makes them
// equal. Otherwise they are likely one group spelt in two ways, which is refused.
func (g *grouping) merge(t *table.Table, first, second *engine.Group) error {
	for i, e := range g.Group {
		a, b := g.values[first][i], g.values[second][i]
		if string(encode(nil, a)) == string(encode(nil, b)) {
			continue
		}
		rows, err := t.Conn.Query("SELECT "+sql.Quote(t.Key)+", ("+e.SQL+") = ?2"+t.Candidates()+" AND "+tidy.Exactly("("+e.SQL+")")+" LIMIT 1", b, a)
		if err != nil {
			return err
		}
		if len(rows) > 0 && rows[0][1].Int != 1 {
			things, keyword := "groups", "EACH"
			if g.IsLists() {
				things, keyword = "lists", "PER"
			}
			return fmt.Errorf("%s, and another row %v, which would be two %s: write %s upper(trim(%s)), or tidy the values",
				t.DescribeCell(e.Text, rows[0][0], b), a, things, keyword, e.Text)
		}
	}
	first.Rows = append(first.Rows, second.Rows...)
	slices.Sort(first.Rows)
	g.groups = slices.DeleteFunc(g.groups, func(group *engine.Group) bool { return group == second })
	return nil
}
