package fair

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/version"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// chunkBytes is the size of one row of the cells or the functions. A new
// connection reads a few long rows far faster than one row per cell.
const chunkBytes = 64 << 10

// config is the content of an index's config table.
type config struct {
	sql.Spec
	fingerprint string
	rows, cells int
	// checksum covers the cells and functions, and all of the above.
	checksum string
}

// checksumOf hashes a list of texts.
func checksumOf(parts ...[]byte) string {
	hash := sha256.New()
	for _, part := range parts {
		hash.Write(fmt.Appendf(nil, "%d:", len(part)))
		hash.Write(part)
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// specChecksum lets fair_refresh trust the definition when only the rest is damaged.
func (c *config) specChecksum() string {
	return checksumOf([]byte(c.Table), []byte(c.Columns), []byte(c.Oracle), []byte(c.Options))
}

func (c *config) fullChecksum(cells, functions []byte) string {
	return checksumOf(fmt.Append(nil, c.specChecksum(), c.fingerprint, c.rows, c.cells), cells, functions)
}

// store writes a built index to the shadow tables, which it creates as told.
func (ix *index) store(s *snapshot, ifNotExists string) error {
	defer ix.x.KeepLastRowid()()
	ix.x.pending = nil // so that no trigger on a shadow table can use it
	for _, table := range sql.ShadowTables() {
		name := ix.shadow(table.Suffix).sql()
		if err := ix.x.Exec("CREATE TABLE " + ifNotExists + name + table.Schema); err != nil {
			return fmt.Errorf("cannot store %s: %w", ix.name, err)
		}
		if err := ix.x.Exec("DELETE FROM " + name); err != nil {
			return fmt.Errorf("cannot store %s: %w", ix.name, err)
		}
	}
	cells, functions := s.engine.Encode()
	c := config{Spec: s.Spec, fingerprint: s.fingerprint, rows: s.table.Rows(), cells: s.cells}
	s.checksum = c.fullChecksum(cells, functions)
	type row struct {
		table      string
		key, value sqlite.Value
	}
	text := func(key, value string) row { return row{"config", sqlite.TextValue(key), sqlite.TextValue(value)} }
	rows := []row{
		{"config", sqlite.TextValue("format"), sqlite.IntValue(sql.Format)},
		{"config", sqlite.TextValue("rows"), sqlite.IntValue(c.rows)},
		{"config", sqlite.TextValue("cells"), sqlite.IntValue(c.cells)},
		text("table", c.Table), text("columns", c.Columns), text("oracle", c.Oracle), text("options", c.Options),
		text("fingerprint", c.fingerprint), text("spec_checksum", c.specChecksum()), text("checksum", s.checksum),
	}
	for i, data := range [][]byte{cells, functions} {
		for n, chunk := range slices.Collect(slices.Chunk(data, chunkBytes)) {
			rows = append(rows, row{[]string{"cells", "functions"}[i], sqlite.IntValue(n), sqlite.BlobValue(chunk)})
		}
	}
	for _, r := range rows {
		if err := ix.x.Exec("INSERT INTO "+ix.shadow(r.table).sql()+" VALUES (?1, ?2)", r.key, r.value); sqlite.IsBadSQL(err) {
			return fmt.Errorf("cannot store %s: %w; its shadow tables were altered, so DROP TABLE it and build it again", ix.name, err)
		} else if err != nil {
			return fmt.Errorf("cannot store %s: %w", ix.name, err)
		}
	}
	ix.current, ix.seen = s, stamp{}
	return nil
}

// readShadow returns some columns of a shadow table's rows.
func (ix *index) readShadow(suffix, columns, order string) ([][]sqlite.Value, error) {
	table, err := ix.x.lookUp(ix.shadow(suffix))
	if err != nil {
		return nil, err
	}
	if table == nil || table.view || table.virtual {
		return nil, fmt.Errorf("%w (no table %s_%s)", engine.ErrDamaged, ix.name, suffix)
	}
	rows, err := ix.x.Query("SELECT " + columns + " FROM " + table.sql() + " ORDER BY " + order)
	if sqlite.IsBadSQL(err) {
		return nil, fmt.Errorf("%w (%w)", engine.ErrDamaged, err)
	}
	return rows, err
}

func (ix *index) readConfig() (*config, error) {
	rows, err := ix.readShadow("config", "key, value", "key")
	if err != nil {
		return nil, err
	}
	values := map[string]sqlite.Value{}
	for _, row := range rows {
		values[row[0].Bytes] = row[1]
	}
	format := values["format"]
	if number, ok := numberOf(format); ok && number > sql.Format {
		return nil, fmt.Errorf("%s is stored in format %v, but this version (%s) reads up to %d: upgrade the extension, or rebuild the index with fair_index",
			ix.name, format, version.Number, sql.Format)
	}
	c := &config{
		sql.Spec{Table: values["table"].Bytes, Columns: values["columns"].Bytes, Oracle: values["oracle"].Bytes, Options: values["options"].Bytes},
		values["fingerprint"].Bytes, int(values["rows"].Int), int(values["cells"].Int), values["checksum"].Bytes,
	}
	if format != sqlite.IntValue(sql.Format) || values["spec_checksum"].Bytes != c.specChecksum() {
		return nil, fmt.Errorf("%w (its definition does not match its checksum)", engine.ErrDamaged)
	}
	return c, nil
}

func (ix *index) readChunks(c *config) (cells, functions []byte, err error) {
	var data [2][]byte
	for i, table := range []string{"cells", "functions"} {
		rows, err := ix.readShadow(table, "data", "chunk")
		if err != nil {
			return nil, nil, err
		}
		size := 0
		for _, row := range rows {
			size += len(row[0].Bytes)
		}
		data[i] = make([]byte, 0, size)
		for _, row := range rows {
			data[i] = append(data[i], row[0].Bytes...)
		}
	}
	if c.checksum != c.fullChecksum(data[0], data[1]) {
		return nil, nil, fmt.Errorf("%w (its cells and functions do not match their checksum)", engine.ErrDamaged)
	}
	return data[0], data[1], nil
}
