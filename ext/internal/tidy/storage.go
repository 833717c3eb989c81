package tidy

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

const (
	blobProblem = "which is a blob, and so equals no number or text, and sorts above them all: store numbers or text " +
		"(Python's sqlite3 stores numpy's integers as blobs, unless they go through int())"
	encodingProblem = "which is not UTF-8, and so does not equal the same letters in a rule or another row: " +
		table.EncodingCure
	lostLetterProblem = "in which an import has put U+FFFD for what was not UTF-8, so that it equals no label as " +
		"you would write it: " + table.EncodingCure
	ruleNotUTF8 = "the rule's own text is not UTF-8: send it to SQLite as UTF-8"
)

// uuidSize is the size of a blob that is an identifier, and no mistake.
const uuidSize = 16

// storageFault is a column's cells that are blobs, or text in the wrong encoding.
type storageFault struct{ rule, problem string }

// ofStorage warns of blobs, and of text that is not UTF-8, in the columns that rules read.
func (w *warnings) ofStorage(t *table.Table, rules []sql.Rule) error {
	faults, err := findStorageFaults(t, rules)
	for _, fault := range faults {
		w.addFor(fault.rule, "%s", fault.problem)
	}
	for _, rule := range rules {
		if !utf8.ValidString(rule.Text) {
			w.addFor(rule.Text, ruleNotUTF8)
		}
	}
	return err
}

// ofColumnNames warns of a column whose name is not UTF-8.
func (w *warnings) ofColumnNames(t *table.Table) {
	for _, name := range t.Columns {
		if !utf8.ValidString(name) {
			w.add("The name of the column %s is not UTF-8, so the file's text may not be either: %s",
				name, table.EncodingCure)
			return
		}
	}
}

// storedColumn gathers the doubtful cells of one column.
type storedColumn struct {
	name, rule string
	// blobRule is the first rule that does not expect blobs in it, or "".
	blobRule             string
	blobs, invalid, lost tally
	// notUUIDs says that it holds something other than NULL and blobs of a UUID's size.
	notUUIDs bool
}

func (c *storedColumn) add(key, v value.Value) {
	if v.Type != value.Null && (v.Type != value.Blob || len(v.Bytes) != uuidSize) {
		c.notUUIDs = true
	}
	switch {
	case v.Type == value.Blob:
		c.blobs.add(key, v)
	case !utf8.ValidString(v.Bytes):
		c.invalid.add(key, v)
	case strings.Contains(v.Bytes, string(utf8.RuneError)):
		c.lost.add(key, v)
	}
}

func findStorageFaults(t *table.Table, rules []sql.Rule) (faults []storageFault, err error) {
	columns := storedColumns(t, rules)
	if columns == nil {
		return nil, nil
	}
	q := table.Query{Select: []string{t.KeySQL()}}
	for _, c := range columns {
		q.Select = append(q.Select, sql.Quote(c.name))
	}
	err = t.Each(q, func(row []value.Value) error {
		for j, c := range columns {
			c.add(row[0], row[1+j])
		}
		return nil
	})
	for _, c := range columns {
		report := func(rule string, cells tally, problem string) {
			if cells.count > 0 {
				described := t.DescribeCell(c.name, cells.key, cells.value) + cells.more() + ", " + problem
				faults = append(faults, storageFault{rule: rule, problem: described})
			}
		}
		if c.blobRule != "" && c.notUUIDs {
			report(c.blobRule, c.blobs, blobProblem)
		}
		report(c.rule, c.invalid, encodingProblem)
		report(c.rule, c.lost, lostLetterProblem)
	}
	return faults, err
}

// storedColumns returns the columns that some rules read.
func storedColumns(t *table.Table, rules []sql.Rule) (columns []*storedColumn) {
	byName := map[string]*storedColumn{}
	for _, rule := range rules {
		for _, e := range rule.Expressions() {
			tree := e.Tree()
			expected := expectedBlobs(t, tree)
			for n := range tree.All() {
				name := columnOf(t, n)
				if name == "" {
					continue
				}
				if byName[name] == nil {
					byName[name] = &storedColumn{name: name, rule: rule.Text}
					columns = append(columns, byName[name])
				}
				if c := byName[name]; c.blobRule == "" && !expected[name] {
					c.blobRule = rule.Text
				}
			}
		}
	}
	return columns
}

// columnOf returns the table's column that a node is, or "".
func columnOf(t *table.Table, n *sql.Node) string {
	if n.Kind != sql.ColumnNode {
		return ""
	}
	return t.Match(n.Name)
}

// expectedBlobs returns the columns that an expression somewhere treats in a way that suits a blob.
func expectedBlobs(t *table.Table, tree *sql.Node) map[string]bool {
	expected := map[string]bool{}
	nullTests, mentions := map[string]int{}, map[string]int{}
	for n := range tree.All() {
		mentions[columnOf(t, n)]++
		suits := suitsBlob(n)
		testsNull := n.Kind == sql.OtherNode && strings.HasSuffix(n.Name, "NULL") ||
			n.Kind == sql.ComparisonNode && isKeyword(n.Operands[1], "NULL")
		for _, operand := range n.Operands {
			if column := columnOf(t, operand); suits {
				expected[column] = true
			} else if testsNull {
				nullTests[column]++
			}
		}
	}
	for column, tests := range nullTests {
		expected[column] = expected[column] || tests == mentions[column]
	}
	return expected
}

var blobFunctions = []string{"hex", "length", "octet_length", "quote", "typeof"}

// suitsBlob reports whether a node looks into a blob, reads it as text, or compares it with one.
func suitsBlob(n *sql.Node) bool {
	switch {
	case n.Kind == sql.CallNode:
		return slices.Contains(blobFunctions, n.Name)
	case isKeyword(n, "CAST"):
		return strings.EqualFold(n.Operands[len(n.Operands)-1].Text, "TEXT")
	}
	return slices.ContainsFunc(n.Operands, isBlobLiteral)
}

func isKeyword(n *sql.Node, names ...string) bool {
	return n.Kind == sql.OtherNode && slices.Contains(names, n.Name)
}

func isBlobLiteral(n *sql.Node) bool { return isKeyword(n, "") && strings.HasSuffix(n.Text, "'") }
