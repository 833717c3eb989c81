package fair

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/index"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// keyedRows are rows that each stand for one of a snapshot's, and have its key.
type keyedRows struct {
	sqlite.Rows
	snapshot *index.Snapshot
	// place returns which of them stands for one of the snapshot's rows, or -1.
	place func(row int) int
}

// searchable finds the rows that may meet a scan's comparisons. SQLite applies those itself, so it
// is enough to leave none out.
type searchable struct {
	keyedRows
	finder       *source.Finder
	keysSearched bool
	// sorted has, for each column of numbers that has been searched, its cells in rising order.
	sorted map[int][]numberCell
}

type numberCell struct {
	value float64
	place int
}

// byKey serves a table that has [sqlite.Module.Key]. The scans in one run of a statement share their
// rows, and look them up by key or by a column of numbers, such as rank.
func (c connection) byKey(scan func(sqlite.Call) (keyedRows, error)) sqlite.TableFunction {
	r := &reuser[*searchable]{
		indexes: c.indexes,
		compute: func(call sqlite.Call) (*searchable, error) {
			rows, err := scan(call)
			if err != nil {
				return nil, err
			}
			return &searchable{keyedRows: rows, finder: source.NewFinder(rows.snapshot.Source, rows.snapshot.Rows)}, nil
		},
		rows: func(s *searchable) int { return s.Count },
	}
	return func(call sqlite.Call) (sqlite.Rows, error) {
		found, err := r.get(call)
		if err != nil {
			return sqlite.Rows{}, err
		}
		s := found.value
		if bytes := s.bytesToSearch(call); bytes > 0 {
			if err := c.conn.ExpectMemory(bytes, bytes); err != nil {
				return sqlite.Rows{}, err
			}
		}
		places, narrowed, err := s.findKeys(call.Comparisons)
		if err != nil {
			return sqlite.Rows{}, err
		}
		if !narrowed && found.reused { // sorting a column does not repay one scan
			places, narrowed = s.findNumbers(call)
		}
		if !narrowed {
			return s.Rows, nil
		}
		slices.Sort(places)
		places = slices.Compact(places)
		return sqlite.Rows{Count: len(places), Only: places, Fill: s.Fill}, nil
	}
}

// bytesToSearch returns the memory that a scan may need for its first search by a column.
func (s *searchable) bytesToSearch(call sqlite.Call) (bytes int64) {
	const numberCellBytes, keyBytes, samples = 16, 64, 16
	if len(call.NumberComparisons) > 0 && s.sorted == nil && !source.LooksUp(call.Comparisons) {
		bytes += int64(s.Count) * numberCellBytes * int64(min(len(call.NumberComparisons), call.RowSize))
	}
	if len(call.Comparisons) == 0 || s.keysSearched {
		return bytes
	}
	s.keysSearched = true
	rows := s.snapshot.Table.Rows()
	for i := range samples { // a key that is text is copied into a map
		if key := s.snapshot.Key(i * rows / samples); key.Type != sqlite.Integer {
			bytes += int64(rows) * int64(keyBytes+len(key.Bytes)) / samples
		}
	}
	return bytes
}

// findKeys returns the places of the rows whose keys may meet some comparisons, if it can narrow them down.
func (s *searchable) findKeys(comparisons []sqlite.Comparison) (places []int, narrowed bool, err error) {
	rows, narrowed, err := s.finder.Find(comparisons)
	places = rows[:0]
	for _, row := range rows {
		if place := s.place(row); place >= 0 {
			places = append(places, place)
		}
	}
	return places, narrowed, err
}

// findNumbers is findKeys for the column of numbers that leaves the fewest rows.
func (s *searchable) findNumbers(call sqlite.Call) (places []int, narrowed bool) {
	var best [][]numberCell
	fewest := s.Count
	var tried []int
	for _, c := range call.NumberComparisons {
		if slices.Contains(tried, c.Column) {
			continue
		}
		tried = append(tried, c.Column)
		intervals, bounded := intervalsOf(call.NumberComparisons, c.Column)
		if !bounded {
			continue
		}
		cells := s.sortedColumn(c.Column, call.RowSize)
		if cells == nil {
			continue
		}
		var matches [][]numberCell
		count := 0
		for _, in := range intervals {
			matches = append(matches, in.within(cells))
			count += len(matches[len(matches)-1])
		}
		if count < fewest {
			best = matches
			fewest = count
		}
	}
	if fewest == s.Count {
		return nil, false
	}
	places = make([]int, 0, fewest)
	for _, cells := range best {
		for _, cell := range cells {
			places = append(places, cell.place)
		}
	}
	return places, true
}

// sortedColumn returns the cells of a column that are numbers, in rising order. It returns nil for
// a column of text, such as the names of lists, which SQLite does not compare as numbers.
func (s *searchable) sortedColumn(column, rowSize int) []numberCell {
	if cells, known := s.sorted[column]; known {
		return cells
	}
	cells := make([]numberCell, 0, s.Count)
	row := make([]sqlite.Value, rowSize)
	for place := range s.Count {
		clear(row)
		s.Fill(place, row)
		if row[column].Type == sqlite.Text {
			cells = nil
			break
		}
		if x, ok := number.Of(row[column]); ok {
			cells = append(cells, numberCell{value: x, place: place})
		}
	}
	slices.SortFunc(cells, func(a, b numberCell) int { return cmp.Compare(a.value, b.value) })
	if s.sorted == nil {
		s.sorted = map[int][]numberCell{}
	}
	s.sorted[column] = cells
	return cells
}

// interval is the numbers from low to high, both included.
type interval struct{ low, high float64 }

func (in interval) within(sorted []numberCell) []numberCell {
	sorted = sorted[sort.Search(len(sorted), func(i int) bool { return sorted[i].value >= in.low }):]
	return sorted[:sort.Search(len(sorted), func(i int) bool { return sorted[i].value > in.high })]
}

// intervalsOf returns intervals that hold every value of a column which meets its comparisons, and
// whether those bound it at all. Several equalities may be the values of one IN, so any of them will do.
func intervalsOf(comparisons []sqlite.Comparison, column int) (intervals []interval, bounded bool) {
	limits := interval{low: math.Inf(-1), high: math.Inf(1)}
	hasEquality := false
	for _, c := range comparisons {
		if c.Column != column || c.Operator == "<>" || c.Operator == "IS NOT" {
			continue
		}
		operand, isNumber := intervalOf(c.Value)
		switch {
		case c.Value.Type == sqlite.Null && c.Operator == "=":
			hasEquality = true
		case c.Value.Type == sqlite.Null && c.Operator != "IS":
			return nil, true
		case !isNumber:
			return nil, false
		case c.Operator == "=", c.Operator == "IS":
			hasEquality = true
			intervals = append(intervals, operand)
		case c.Operator == "<", c.Operator == "<=":
			limits.high = min(limits.high, operand.high)
		default:
			limits.low = max(limits.low, operand.low)
		}
		bounded = true
	}
	if !hasEquality {
		intervals = []interval{limits}
	}
	return intervals, bounded
}

// intervalOf returns the numbers that SQLite may take a value for. It may read the last digit of
// a text otherwise than Go does.
func intervalOf(v sqlite.Value) (in interval, isNumber bool) {
	const slack = 1e-14
	x, isNumber := number.Of(v)
	if v.Type != sqlite.Text {
		return interval{low: x, high: x}, isNumber
	}
	a, b := x*(1-slack), x*(1+slack)
	return interval{low: min(a, b), high: max(a, b)}, isNumber
}
