package fair

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// snapshot is a source's rows at one moment, and an index of them.
type snapshot struct {
	*source
	fingerprint string
	numbers     []numbers // by scoring column
	keys        keys
	rowids      keys // only if the source is byRowid
	skipped     int

	table  *engine.Table
	oracle engine.Oracle
	nulls  []int // by rule of the oracle: the rows whose group is NULL
	judges []*judge
	terms  []string // by scoring column: its part of score_sql

	engine   *engine.Index
	stale    bool
	rebuilt  *engine.Index // of a stale snapshot, once something needs its cells
	cells    int           // as stored
	checksum string
}

// keys holds a value for each row: for nothing while they count up by one, and
// compactly while they are integers.
type keys struct {
	first    int64
	counted  int
	integers []int64
	others   []sqlite.Value
}

func (k *keys) add(v sqlite.Value) {
	switch {
	case v.Type != sqlite.Integer || k.others != nil:
		k.others = grow(k.others, v.Keep())
	case k.integers != nil || k.counted > 0 && v.Int != k.first+int64(k.counted):
		k.integers = grow(k.integers, v.Int)
	default:
		k.first, k.counted = v.Int-int64(k.counted), k.counted+1
	}
}

func (k *keys) at(row int) sqlite.Value {
	switch after := row - k.counted; {
	case after < 0:
		return sqlite.IntValue(k.first + int64(row))
	case after < len(k.integers):
		return sqlite.IntValue(k.integers[after])
	default:
		return k.others[after-len(k.integers)]
	}
}

// grow is append that doubles: append's own quarter steps copy a long column five times over.
func grow[T any](s []T, v T) []T {
	if len(s) == cap(s) {
		s = append(make([]T, 0, max(2*len(s), 1024)), s...)
	}
	return append(s, v)
}

// read returns the source's rows, with no index yet, and makes room for so many at
// once. Rows that have the tidy fingerprint have been found tidy before.
func (src *source) read(room int, tidy string) (*snapshot, error) {
	s := &snapshot{source: src, numbers: make([]numbers, len(src.scoring))}
	for j := range s.numbers {
		s.numbers[j].values = make([]float64, 0, room)
	}
	groupings := make([]*grouping, len(src.groupings))
	for i, rule := range src.groupings {
		groupings[i] = newGrouping(rule, min(room+1, 1<<18/len(groupings)))
	}
	var err error
	s.fingerprint, err = src.scan(src.kept, func(b *sqlite.Batch) error {
		if s.addPlain(b, groupings) {
			return checkGroupCount(groupings)
		}
		for row := range b.Rows {
			if err := s.addRow(b, row, groupings); err != nil {
				return err
			}
		}
		return checkGroupCount(groupings)
	})
	switch {
	case err != nil:
		return nil, err
	case len(s.numbers[0].values) == 0 && s.skipped > 0:
		return nil, fmt.Errorf("%s is empty once missing=skip has left out all %d rows: fill them in, or use missing=worst", src.name, s.skipped)
	case len(s.numbers[0].values) == 0:
		return nil, fmt.Errorf("%s is empty: there are no rows to rank, so insert some first", src.name)
	case s.fingerprint != tidy:
		if err := src.checkTidy(); err != nil {
			return nil, err
		}
	}
	if err := s.makeTable(); err != nil {
		return nil, err
	}
	return s, s.makeOracle(groupings)
}

// addPlain takes a whole batch a column at a time, which is far quicker than addRow,
// if its keys are rowids and its scoring cells plain numbers. It reports whether it did.
func (s *snapshot) addPlain(b *sqlite.Batch, groupings []*grouping) bool {
	if !s.unique || b.Rows == 0 {
		return false
	}
	d, id := len(s.numbers), len(s.numbers[0].values)
	for j := range s.numbers {
		values := s.numbers[j].values
		if cap(values) < id+b.Rows || !b.Numbers(j, values[id:id+b.Rows]) {
			return false
		}
	}
	for j := range s.numbers {
		s.numbers[j].values = s.numbers[j].values[:id+b.Rows]
	}
	if k := &s.keys; k.counted == id && id > 0 && b.Value(b.Rows-1, d).Int-k.first == int64(id+b.Rows-1) {
		k.counted += b.Rows // rowids rise, so none in between is missing
	} else {
		for row := range b.Rows {
			k.add(b.Value(row, d))
		}
	}
	column := d + 1
	for _, g := range groupings {
		g.addAll(int32(id), b, column)
		column += len(g.Group)
	}
	return true
}

func (s *snapshot) addRow(b *sqlite.Batch, row int, groupings []*grouping) error {
	d, id := len(s.numbers), len(s.numbers[0].values)
	key, skip := b.Value(row, d), false
	for j := range s.numbers {
		if number, plain := b.Number(row, j); plain {
			s.numbers[j].values = grow(s.numbers[j].values, number)
			continue
		}
		blank, problem := s.numbers[j].add(b.Value(row, j))
		if blank && s.Missing == sql.MissingError {
			problem = "is blank: fill it in, or use the option missing=skip or missing=worst"
		}
		if problem != "" {
			return fmt.Errorf("%s, which %s", s.cell(s.scoring[j], key, b.Value(row, j)), problem)
		}
		skip = skip || blank && s.Missing == sql.MissingSkip
	}
	if skip {
		for j := range s.numbers {
			s.numbers[j].truncate(id)
		}
		s.skipped++
		return nil
	}
	if key.Type == sqlite.Null {
		return fmt.Errorf("the key %s is NULL in a row whose %s is %v: fill it in, or name a unique column with the option key=", s.key, s.scoring[0], b.Value(row, 0))
	}
	s.keys.add(key)
	column := d + 1
	if s.byRowid {
		s.rowids.add(b.Value(row, column))
		column++
	}
	for _, g := range groupings {
		g.add(int32(id), b, row, column)
		column += len(g.Group)
	}
	return nil
}

// cell describes a cell for a message.
func (src *source) cell(column string, key, value sqlite.Value) string {
	return fmt.Sprintf("column %s, in the row with %s %v, holds %v", column, src.key, key, value)
}

func (s *snapshot) makeTable() (err error) {
	columns := make([]engine.Column, len(s.numbers))
	for j := range columns {
		columns[j] = s.numbers[j].column(s.Scoring[j])
		columns[j].Name = s.scoring[j]
	}
	if s.table, err = engine.NewTable(columns, s.Normalize); err != nil {
		return err
	}
	for j, scale := range s.table.Scales() {
		s.terms = append(s.terms, s.numbers[j].term(columns[j], scale, s.Missing))
	}
	return nil
}

func (s *snapshot) makeOracle(groupings []*grouping) error {
	byID := map[string]*grouping{}
	for _, g := range groupings {
		if err := g.finish(s.source); err != nil {
			return fmt.Errorf("%s: %w", g.Text, err)
		}
		byID[groupingID(g.Rule)] = g
	}
	s.oracle.AnyTies = s.AnyTies
	ctx := s.x.Context()
	for _, rule := range s.Rules {
		g, j := &grouping{}, engine.Judge(nil)
		if rule.Query != nil {
			j = s.newJudge(*rule.Query)
		} else {
			g = byID[groupingID(rule)]
		}
		rules, err := rule.Compile(ctx, s.table.Rows(), g.groups, j)
		if err != nil {
			return err
		}
		for _, r := range rules {
			s.oracle.Rules, s.nulls = append(s.oracle.Rules, r), append(s.nulls, g.nulls)
		}
	}
	return nil
}

// index builds an index of the rows.
func (s *snapshot) index(progress func(float64)) (*engine.Index, error) {
	return engine.Build(s.x.Context(), s.table, s.oracle, engine.Options{Cells: s.Cells, Sample: s.Sample, Progress: progress})
}

// withCells returns an index that has cells for today's rows.
func (s *snapshot) withCells() (ix *engine.Index, err error) {
	if !s.stale {
		return s.engine, nil
	}
	if s.rebuilt == nil {
		s.rebuilt, err = s.index(nil)
	}
	return s.rebuilt, err
}

// release frees the statements that the last call prepared.
func (s *snapshot) release() {
	for _, j := range s.judges {
		j.release()
	}
}
