package index

import (
	"runtime"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/source"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// What work needs, in bytes. Only what the engine allocates in one step, between two looks at its
// context, has to be known in advance: the rest is checked as it grows. ext/testdata/memory.py runs
// statements under limits that these figures let through.
const (
	// valueBytes is for a scoring cell, as it is read and as the engine scales it.
	valueBytes = 16
	// A step such as a ranking takes rowBytes for each row, and columnBytes more for each of its
	// scoring columns, and workerBytes for each core.
	rowBytes    = 40
	columnBytes = 8
	workerBytes = 8
	// cellBytes is for each stored cell, when all are listed, decoded or encoded.
	cellBytes = 64
	// groupBytes is for each group of each rule in each list, as an audit or a forecast goes through them.
	groupBytes = 1536
)

// stepBytes returns the most that a step allocates for so many rows of a source.
func stepBytes(src *source.Source, rows int) int64 {
	// totalBytes is what an avg, a sum or an outcome needs for a row: its value, and its gains under each bound.
	const totalBytes = 96
	each := rowBytes + columnBytes*len(src.Scoring) + workerBytes*runtime.GOMAXPROCS(0)
	return int64(rows)*int64(each+totalBytes*src.Totals()) + gridBytes(len(src.Scoring), rows)
}

// gridBytes returns what all cores need to bound the parts of a box side by side, as they do from four columns.
func gridBytes(columns, rows int) int64 {
	const leastColumns, mostRows, bytesPerRow = 4, 1 << 15, 144
	if columns < leastColumns {
		return 0
	}
	return int64(min(rows, mostRows) * bytesPerRow * runtime.GOMAXPROCS(0))
}

// readRows reads a source that is expected to have so many rows, if there is memory for them. A count
// of 0 is unknown. It returns nil if the rows have a known fingerprint, which is zero if there is none.
func readRows(conn *sqlite.Conn, src *source.Source, expected int, known source.Fingerprint) (*source.Rows, error) {
	total := int64(expected) * int64(len(src.Scoring)) * valueBytes
	if src.Where == nil {
		// So that the refusal comes first, and names most of the need: the index, and a step on it.
		total += int64(expected)*rowBytes + stepBytes(src, expected)
	}
	if err := conn.ExpectMemory(total, 0); err != nil {
		return nil, err
	}
	return source.ReadIfChanged(src, expected, known)
}

// countAndRead is readRows with no guess at the rows. Counting them spares the columns from doubling as they grow.
func countAndRead(conn *sqlite.Conn, src *source.Source) (*source.Rows, error) {
	count, err := src.Count()
	if err != nil {
		return nil, err
	}
	return readRows(conn, src, count, source.Fingerprint{})
}

// expectIndexing returns an error unless there is memory to start indexing some rows, with so many
// stored cells.
func expectIndexing(conn *sqlite.Conn, src *source.Source, rows *source.Rows, cells int) error {
	step := stepBytes(src, rows.Table.Rows()) + int64(cells)*cellBytes
	return conn.ExpectMemory(step, step)
}

// bytes estimates what a snapshot holds once it has been searched, in its rows and beside them.
func (s *Snapshot) bytes() int64 {
	const leastBytes = 1 << 20 // of a search's own state
	rows := s.Table.Rows()
	values := int64(rows) * int64(len(s.Source.Scoring))
	return leastBytes + values*valueBytes + stepBytes(s.Source, rows) + s.cachedBytes
}

// expectWork returns an error unless there is memory for a step of any work on the snapshot.
func (s *Snapshot) expectWork(conn *sqlite.Conn) error {
	if s.stepBytes == 0 {
		s.stepBytes = stepBytes(s.Source, s.Table.Rows()) + int64(s.Cells)*cellBytes
		for rule := range s.Source.Rules {
			for _, list := range s.Engine.Lists(rule) {
				s.stepBytes += int64(max(len(list.Groups), 1)) * groupBytes
			}
		}
	}
	return conn.ExpectMemory(s.stepBytes, s.stepBytes)
}
