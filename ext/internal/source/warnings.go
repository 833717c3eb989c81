package source

import "github.com/sqlite-fair/sqlite-fair/ext/internal/tidy"

// Warnings returns a sentence for each thing in the source's rows that is allowed, but likely a mistake.
// The first call reads the table again, so answers never wait for them.
func (src *Source) Warnings(rows *Rows) ([]string, error) {
	// They also rest on cells that the fingerprint does not cover, so they last as long as the binding.
	if src.warned == rows {
		return src.warnings, nil
	}
	scores := tidy.Scores{Ranges: rows.Ranges, Key: rows.Key}
	for j, scale := range rows.Table.Scales() {
		scores.Columns = append(scores.Columns, rows.columns[j].asWritten())
		scores.Skipped = append(scores.Skipped, rows.columns[j].skippedSum)
		scores.Divisors = append(scores.Divisors, scale.Divisor)
	}
	warnings, err := tidy.Warnings(src.table, tidy.Reading{
		Scores:       scores,
		Groupings:    rows.groupings,
		Requirements: rows.requirements,
		Skipped:      rows.Skipped,
		Candidates:   rows.Table.Candidates(),
	})
	if err != nil {
		return nil, err
	}
	src.warnings = warnings
	src.warned = rows
	return warnings, nil
}
