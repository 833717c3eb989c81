package index

import (
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// config is the content of an index's config table.
type config struct {
	sql.Spec
	source.Build
	rows, cells int
	// checksum covers the cells, the functions, the definition, the fingerprint and the counts.
	checksum string
	// meaning is a digest of [source.Meaning]. It needs no checksum: any other makes the index hints.
	meaning string
}

// errNewerFormat is wrapped by the refusal of an index that a later version stored.
var errNewerFormat = errors.New("upgrade the extension, or rebuild the index with fair_index")

func newConfig(s *Snapshot, cells, functions []byte) *config {
	c := &config{
		Spec:    s.Source.Spec,
		Build:   source.Build{Key: s.Source.StoredKey(), Fingerprint: s.Fingerprint.String()},
		rows:    s.Table.Rows(),
		cells:   s.Cells,
		meaning: digestOf(s.Meaning),
	}
	c.checksum = c.fullChecksum(cells, functions)
	return c
}

// parseConfig reads the values of an index's config table, by key.
func parseConfig(name string, values map[string]sqlite.Value) (*config, error) {
	format := values["format"]
	if n, ok := number.Of(format); ok && n > sql.Format {
		return nil, fmt.Errorf("%s is stored in format %v, but this version (%s) reads up to %d: %w",
			name, format, sql.Version, sql.Format, errNewerFormat)
	}
	c := &config{
		Spec: sql.Spec{
			Table:   values["table"].Bytes,
			Columns: values["columns"].Bytes,
			Oracle:  values["oracle"].Bytes,
			Options: values["options"].Bytes,
		},
		Build:    source.Build{Key: values["key"].Bytes, Fingerprint: values["fingerprint"].Bytes},
		rows:     int(values["rows"].Int),
		cells:    int(values["cells"].Int),
		checksum: values["checksum"].Bytes,
		meaning:  values["meaning"].Bytes,
	}
	hasKey := values["key"].Type != sqlite.Absent || values["key_checksum"].Type != sqlite.Absent
	keyDamaged := hasKey && values["key_checksum"].Bytes != checksumOf([]byte(c.Key))
	if format != sqlite.IntValue(sql.Format) || values["spec_checksum"].Bytes != c.specChecksum() || keyDamaged {
		return nil, fmt.Errorf("%w (its definition does not match its checksum)", engine.ErrDamaged)
	}
	return c, nil
}

// values is the inverse of parseConfig.
func (c *config) values() map[string]sqlite.Value {
	values := map[string]sqlite.Value{
		"format":        sqlite.IntValue(sql.Format),
		"rows":          sqlite.IntValue(c.rows),
		"cells":         sqlite.IntValue(c.cells),
		"table":         sqlite.TextValue(c.Table),
		"columns":       sqlite.TextValue(c.Columns),
		"oracle":        sqlite.TextValue(c.Oracle),
		"options":       sqlite.TextValue(c.Options),
		"fingerprint":   sqlite.TextValue(c.Fingerprint),
		"spec_checksum": sqlite.TextValue(c.specChecksum()),
		"checksum":      sqlite.TextValue(c.checksum),
		"key":           sqlite.TextValue(c.Key),
		"key_checksum":  sqlite.TextValue(checksumOf([]byte(c.Key))),
	}
	if c.meaning != "" {
		values["meaning"] = sqlite.TextValue(c.meaning)
	}
	return values
}

// describes reports whether the index was built for some rows, and for what their rules mean now.
func (c *config) describes(rows *source.Rows) bool {
	recordsNoMeaning := c.meaning == "" && c.Key == "" // as the first release stored it
	sameMeaning := c.meaning == digestOf(rows.Meaning) || recordsNoMeaning && !rows.Meaning.Unusual
	return sameMeaning && c.Fingerprint == rows.Fingerprint.String()
}

func digestOf(m source.Meaning) string {
	if m.Text == "" {
		return ""
	}
	return checksumOf([]byte(m.Text))
}

// specChecksum lets fair_refresh trust the definition when only the rest is damaged.
func (c *config) specChecksum() string {
	return checksumOf([]byte(c.Table), []byte(c.Columns), []byte(c.Oracle), []byte(c.Options))
}

func (c *config) fullChecksum(cells, functions []byte) string {
	return checksumOf(fmt.Append(nil, c.specChecksum(), c.Fingerprint, c.rows, c.cells), cells, functions)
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
