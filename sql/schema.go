package sql

// Version is the version of this release: of its library, and of the packages that carry it.
const Version = "0.1.0"

// Format is the version of the shadow tables that this release writes.
const Format = 1

// ShadowTable is one of the tables in which an index is stored.
type ShadowTable struct {
	// Suffix follows the index's name and an underscore.
	Suffix string
	// Schema follows the table's name in CREATE TABLE.
	Schema string
}

// ShadowTables returns the shadow tables. docs/extension.md says what they hold.
func ShadowTables() []ShadowTable {
	const chunks = "(chunk INTEGER PRIMARY KEY, data BLOB NOT NULL)"
	return []ShadowTable{
		{"config", "(key TEXT PRIMARY KEY, value) WITHOUT ROWID"},
		{"cells", chunks},
		{"functions", chunks},
	}
}
