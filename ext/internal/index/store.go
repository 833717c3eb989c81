package index

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/catalog"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// chunkBytes is the size of one row of the cells or the functions. A new
// connection reads a few long rows far faster than one row per cell.
const chunkBytes = 64 << 10

// store is the shadow tables of the index with a name.
type store struct {
	conn *sqlite.Conn
	catalog.Object
}

func (st store) shadow(suffix string) catalog.Object {
	return catalog.Object{Database: st.Database, Name: st.Name + "_" + suffix}
}

func (st store) drop() error {
	for _, table := range sql.ShadowTables() {
		if err := st.conn.Exec("DROP TABLE IF EXISTS " + st.shadow(table.Suffix).SQL()); err != nil {
			return err
		}
	}
	return nil
}

func (st store) rename(name string) error {
	for _, table := range sql.ShadowTables() {
		renamed := sql.Quote(name + "_" + table.Suffix)
		if err := st.conn.Exec("ALTER TABLE " + st.shadow(table.Suffix).SQL() + " RENAME TO " + renamed); err != nil {
			return err
		}
	}
	return nil
}

// write stores a built index, and returns its checksum. Unless it replaces one, the tables must be new.
func (st store) write(s *Snapshot, replace bool) (checksum string, err error) {
	defer st.conn.KeepLastRowid()()
	cells, functions := s.Engine.Encode()
	c := newConfig(s, cells, functions)
	err = st.clear(replace)
	if err == nil {
		err = st.fill(c, cells, functions)
	}
	if err == nil {
		err = st.confirm(c)
	}
	if err != nil {
		return "", fmt.Errorf("cannot store %s: %w", st.Name, err)
	}
	return c.checksum, nil
}

func (st store) clear(replace bool) error {
	create := "CREATE TABLE "
	if replace {
		create += "IF NOT EXISTS "
	}
	for _, table := range sql.ShadowTables() {
		name := st.shadow(table.Suffix).SQL()
		if err := st.conn.Exec(create + name + table.Schema); err != nil {
			return err
		}
		if err := st.conn.Exec("DELETE FROM " + name); err != nil {
			return err
		}
	}
	return nil
}

func (st store) fill(c *config, cells, functions []byte) error {
	err := st.insertConfig(c)
	if err == nil {
		err = st.insertChunks("cells", cells)
	}
	if err == nil {
		err = st.insertChunks("functions", functions)
	}
	if sqlite.IsBadSQL(err) {
		return fmt.Errorf("%w; its shadow tables were altered, so DROP TABLE it and build it again", err)
	}
	return err
}

func (st store) insert(suffix string, key, value sqlite.Value) error {
	return st.conn.Exec("INSERT INTO "+st.shadow(suffix).SQL()+" VALUES (?1, ?2)", key, value)
}

func (st store) insertConfig(c *config) error {
	values := c.values()
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if err := st.insert("config", sqlite.TextValue(key), values[key]); err != nil {
			return err
		}
	}
	return nil
}

func (st store) insertChunks(suffix string, data []byte) error {
	for n, chunk := range slices.Collect(slices.Chunk(data, chunkBytes)) {
		if err := st.insert(suffix, sqlite.IntValue(n), sqlite.BlobValue(chunk)); err != nil {
			return err
		}
	}
	return nil
}

// confirm reads back what was written, since an authorizer can make a write do nothing.
func (st store) confirm(c *config) error {
	read, err := st.readConfig()
	if err == nil {
		_, _, err = st.readChunks(c)
	}
	if errors.Is(err, engine.ErrDamaged) || err == nil && *read != *c {
		return errors.New("what was written does not read back: " +
			"have the authorizer allow writing and reading the shadow tables")
	}
	return err
}

// restoreChanges makes changes() give a number again. SQLite has no way to set it, so this
// writes one row over itself that many times.
func (st store) restoreChanges(changes int) error {
	replace := fmt.Sprintf("REPLACE INTO %s SELECT 'format', %d", st.shadow("config").SQL(), sql.Format)
	return st.conn.Exec(replace + sqlite.Repeat(changes))
}

// read returns a shadow table's rows, in the order of the first of its two columns.
func (st store) read(suffix, first, second string) ([][]sqlite.Value, error) {
	table, err := catalog.LookUp(st.conn, st.shadow(suffix))
	if err != nil {
		return nil, err
	}
	if table == nil || table.View || table.Virtual {
		return nil, catalog.NotFound(st.conn, fmt.Errorf("%w (no table %s_%s)", engine.ErrDamaged, st.Name, suffix))
	}
	rows, err := st.conn.Query("SELECT " + first + ", " + second + " FROM " + table.SQL() + " ORDER BY 1")
	if sqlite.IsBadSQL(err) {
		return nil, fmt.Errorf("%w (%w)", engine.ErrDamaged, err)
	}
	return rows, err
}

func (st store) readConfig() (*config, error) {
	rows, err := st.read("config", "key", "value")
	if err != nil {
		return nil, err
	}
	values := make(map[string]sqlite.Value, len(rows))
	for _, row := range rows {
		values[row[0].Bytes] = row[1]
	}
	c, err := parseConfig(st.Name, values)
	if err != nil {
		return nil, catalog.BlameAuthorizer(st.conn, err, st.shadow("config"), "key", "value")
	}
	return c, nil
}

// readChunks returns the engine's bytes, if they match a configuration's checksum.
func (st store) readChunks(c *config) (cells, functions []byte, err error) {
	cells, err = st.join("cells")
	if err != nil {
		return nil, nil, err
	}
	functions, err = st.join("functions")
	if err != nil {
		return nil, nil, err
	}
	if c.checksum != c.fullChecksum(cells, functions) {
		err = fmt.Errorf("%w (its cells and functions do not match their checksum)", engine.ErrDamaged)
		err = catalog.BlameAuthorizer(st.conn, err, st.shadow("cells"), "data")
		return nil, nil, catalog.BlameAuthorizer(st.conn, err, st.shadow("functions"), "data")
	}
	return cells, functions, nil
}

// join returns the chunks of a shadow table as one byte string.
func (st store) join(suffix string) ([]byte, error) {
	rows, err := st.read(suffix, "chunk", "data")
	if err != nil {
		return nil, err
	}
	size := 0
	for _, row := range rows {
		size += len(row[1].Bytes)
	}
	data := make([]byte, 0, size)
	for _, row := range rows {
		data = append(data, row[1].Bytes...)
	}
	return data, nil
}
