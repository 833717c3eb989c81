package source

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/tidy"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// reader collects the rows of one scan.
type reader struct {
	src        *Source
	table      *table.Table
	columns    []column // the scoring ones
	groupings  []*grouping
	keys       *keys
	rowids     *keys // only if the scan is byRowid
	skipped    int
	ineligible int
	caster     sqlite.Caster
	// seen gathers the columns that rules name, if those are likely to be checked.
	seen map[string]*table.Seen
}

// groupRoom is the most rows that all the groups together have room for at first.
const groupRoom = 1 << 18

func newReader(src *Source, room int) *reader {
	r := &reader{
		src:     src,
		table:   src.table,
		columns: make([]column, len(src.Scoring)),
		keys:    &keys{},
		rowids:  &keys{},
		caster:  sqlite.Caster{Conn: src.conn},
	}
	for j := range r.columns {
		r.columns[j].values = sqlite.Room[float64](room)
	}
	for _, rule := range src.scan.groupings {
		g := newGrouping(rule, min(room+1, groupRoom/len(src.scan.groupings)))
		g.numbers = newNumbers(src.table, rule, room)
		r.groupings = append(r.groupings, g)
	}
	return r
}

// read returns the rows, or nil if they have a known fingerprint, which is zero if there is none.
func (r *reader) read(known Fingerprint) (*Rows, error) {
	kept := r.src.scan.kept
	if r.src.build.isNew() || known != (Fingerprint{}) {
		r.seen = map[string]*table.Seen{}
		for _, name := range r.src.scan.named {
			r.seen[name] = &table.Seen{}
		}
		kept += len(r.seen)
	}
	defer r.caster.Close()
	fingerprint, err := r.src.scan.run(kept, r.addBatch, r.addIneligible)
	if errors.Is(err, errCell) {
		err = cmp.Or(tidy.RefuseCells(r.table), err) // a view may give other rows the second time
	}
	if err != nil || fingerprint == known {
		return nil, err
	}
	if err := r.check(fingerprint); err != nil {
		return nil, err
	}
	rows := &Rows{Fingerprint: fingerprint, Skipped: r.skipped, keys: r.keys, columns: r.columns}
	if err := r.makeTable(rows); err != nil {
		return nil, err
	}
	if err := r.makeOracle(rows); err != nil {
		return nil, err
	}
	return rows, nil
}

// check refuses rows that are misread. Those with the build's fingerprint passed then.
func (r *reader) check(fingerprint Fingerprint) error {
	build := r.src.build
	switch {
	case len(r.columns[0].values) == 0 && r.skipped > 0:
		return fmt.Errorf("%s is empty once missing=skip has left out all %d rows: fill them in, or use missing=worst",
			r.table.Name, r.skipped)
	case len(r.columns[0].values) == 0:
		return tidy.RefuseEmpty(r.table)
	case fingerprint.String() == build.Fingerprint && build.Key != "":
		return nil
	case fingerprint.String() == build.Fingerprint: // but the first release looked for fewer faults
		return r.checkMisreadings()
	}
	if err := r.table.CheckKey(); err != nil {
		return err
	}
	if r.skipped > 0 { // the scan saw those too
		r.seen = nil
	}
	if err := tidy.CheckRules(r.table.WithSeen(r.seen), withOutcome(r.src.Definition), build.isNew()); err != nil {
		return err
	}
	return r.checkMisreadings()
}

func (r *reader) checkMisreadings() error {
	for _, rule := range r.src.groupsAndTops() {
		if err := tidy.CheckGuards(r.table.WithIneligible(), rule); err != nil {
			return err
		}
	}
	values := make([][]float64, len(r.columns))
	for j := range values {
		values[j] = r.columns[j].values
	}
	return tidy.CheckTotals(r.table, values, r.keys.at)
}

func (r *reader) addBatch(b *sqlite.Batch) error {
	for i := range len(r.seen) {
		r.seen[r.src.scan.named[i]].Add(b, r.src.scan.kept+i)
	}
	if !r.addPlain(b) {
		for row := range b.Rows {
			if err := r.addRow(b, row); err != nil {
				return err
			}
		}
	}
	return checkGroupCount(r.groupings)
}

// addPlain takes a whole batch a column at a time, which is far quicker than addRow,
// if its keys are rowids and its scoring cells plain numbers. It reports whether it did.
func (r *reader) addPlain(b *sqlite.Batch) bool {
	if !r.table.KeyIsRowid || b.Rows == 0 || r.table.Cells.HasCodes() {
		return false
	}
	keyColumn := len(r.columns)
	id := len(r.columns[0].values)
	for j := range r.columns {
		values := r.columns[j].values
		if cap(values) < id+b.Rows || !b.Numbers(j, values[id:id+b.Rows]) {
			return false
		}
	}
	for j := range r.columns {
		r.columns[j].values = r.columns[j].values[:id+b.Rows]
	}
	k := r.keys
	lastKey := b.Value(b.Rows-1, keyColumn).Int
	if k.counted == id && id > 0 && lastKey-k.first == int64(id+b.Rows-1) {
		k.counted += b.Rows // rowids rise, so none in between is missing
	} else {
		for row := range b.Rows {
			k.add(b.Value(row, keyColumn))
		}
	}
	column := keyColumn + 1
	for _, g := range r.groupings {
		g.addAll(int32(id), b, column)
		column += len(g.Group)
	}
	return true
}

func (r *reader) addRow(b *sqlite.Batch, row int) error {
	keyColumn := len(r.columns)
	id := len(r.columns[0].values)
	key := b.Value(row, keyColumn)
	skip := false
	for j := range r.columns {
		if x, plain := b.Number(row, j); plain && !r.table.Cells.HasCodes() {
			r.columns[j].values = grow(r.columns[j].values, x)
			continue
		}
		blank, err := r.columns[j].add(b.Value(row, j), r.table.Cells, &r.caster)
		if blank && r.src.Missing == sql.MissingError || errors.Is(err, errCell) {
			return fmt.Errorf("%s, which %w", r.table.DescribeCell(r.table.Scoring[j], key, b.Value(row, j)), errCell)
		} else if err != nil {
			return err
		}
		skip = skip || blank && r.src.Missing == sql.MissingSkip
	}
	column := keyColumn + 1
	if r.src.scan.byRowid {
		column++
	}
	if skip {
		r.skip(b, row, column)
		return nil
	}
	if key.Type == sqlite.Null {
		return fmt.Errorf("the key %s is NULL in a row whose %s is %v: "+
			"fill it in, or name a unique column with the option key=",
			r.table.Key, r.table.Scoring[0], b.Value(row, 0))
	}
	r.keys.add(key)
	if r.src.scan.byRowid {
		r.rowids.add(b.Value(row, keyColumn+1))
	}
	for _, g := range r.groupings {
		g.add(int32(id), b, row, column)
		column += len(g.Group)
	}
	return nil
}

// skip takes back the scoring cells of a row, whose groups start at a column.
func (r *reader) skip(b *sqlite.Batch, row, column int) {
	scored := false
	for j := range r.columns {
		scored = !r.columns[j].dropLast() || scored
	}
	for _, g := range r.groupings {
		g.skip(b, row, column, scored)
		column += len(g.Group)
	}
	r.skipped++
}

func (r *reader) makeTable(rows *Rows) (err error) {
	columns := make([]engine.Column, len(r.columns))
	raw := r.src.Normalize == engine.Raw
	for j := range columns {
		columns[j] = r.columns[j].fill(r.src.Scoring[j], raw)
		columns[j].Name = r.table.Scoring[j]
	}
	if rows.Table, err = engine.NewTable(columns, r.src.Normalize); err != nil {
		return err
	}
	if r.src.Total != 0 {
		rows.Table, err = rows.Table.WithTotal(r.src.Total)
		if err != nil {
			return err
		}
	}
	rows.Table, err = rows.Table.WithIneligible(r.ineligible)
	if err != nil {
		return err
	}
	for j, scale := range rows.Table.Scales() {
		c := &r.columns[j]
		rows.Score.terms = append(rows.Score.terms, c.term(columns[j], scale, r.table.Cells, r.src.Missing, raw))
		rows.Score.sizes = append(rows.Score.sizes, termSize(columns[j], scale, raw))
		origin := float64(c.origin)
		least, greatest := min(scale.Worst, scale.Best), max(scale.Worst, scale.Best)
		rows.Ranges = append(rows.Ranges, [2]float64{origin + least, origin + greatest})
	}
	return rows.Score.onlyIfEligible(r.src)
}
