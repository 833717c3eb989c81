package source

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// Plain writes pieces of SQL about today's rows of a source, to run with no extension.
type Plain struct {
	src *Source
	// NeedsExtension says that some piece kept a call of fair_number, for want of plain SQL that reads as it does.
	NeedsExtension bool
	// Err is the first error. Pieces written after it are of no use.
	Err error
}

// NewPlain returns the writer for a source.
func NewPlain(src *Source) *Plain { return &Plain{src: src} }

// Candidates returns the FROM and WHERE clauses of the source's rows that are ranked, of which
// there are so many. It has no WHERE if those are all.
func (p *Plain) Candidates(rows int) string {
	if all, err := p.src.Count(); err != nil {
		p.Err = err
	} else if all == rows {
		return "FROM " + p.src.table.SQL()
	}
	return "FROM " + p.src.table.SQL() + "\n  WHERE " + p.rewrite(p.src.Condition(), p.src.table.NotBlank())
}

// Ranking returns the columns of the table that a passes rule may read, and the name of its rank.
func (p *Plain) Ranking(rule sql.Rule) (columns []string, rank string) {
	for _, name := range p.src.table.Columns {
		if quoted := sql.Quote(name); slices.Contains(p.src.scan.selected, quoted) || slices.Contains(p.src.scan.unnamed, quoted) {
			columns = append(columns, quoted)
		}
	}
	return columns, p.src.queries[rule.Query].rankColumn()
}

// SQL returns some SQL about the candidates without its calls of fair_number.
func (p *Plain) SQL(text string) string { return p.rewrite(text, p.src.Condition()) }

// rewrite is [Plain.SQL] for the rows that meet a condition.
func (p *Plain) rewrite(text, among string) string {
	tokens, found := sql.Tokens(text), false
	for i := len(tokens) - 2; i >= 0 && p.Err == nil; i-- { // so that inner calls come first
		if !strings.EqualFold(strings.Trim(tokens[i], "`"), "fair_number") || tokens[i+1] != "(" {
			continue
		}
		end, comma := i+2, 0
		for depth := 0; depth > 0 || tokens[end] != ")"; end++ {
			if depth += map[string]int{"(": 1, ")": -1}[tokens[end]]; depth == 0 && tokens[end] == "," {
				comma = end
			}
		}
		value, style := tokens[i+2:end], "'point'"
		if comma > 0 {
			value, style = tokens[i+2:comma], strings.ToLower(strings.Join(tokens[comma+1:end], " "))
		}
		if plain := p.number(value, style, among); plain != "" {
			tokens, found = slices.Replace(tokens, i, end+1, plain), true
		} else {
			p.NeedsExtension = true
		}
	}
	if !found {
		return text
	}
	return strings.Join(tokens, " ")
}

// The most texts whose marks are gathered, marks that are taken out, and texts that are spelt out.
const mostSampled, mostMarks, mostExceptions = 10_000, 8, 500

// number returns SQL that gives what fair_number does for a value of any of those rows, or "".
// It takes out the marks that the rows have, and lists the texts that this would misread.
func (p *Plain) number(value []string, style, among string) string {
	if !slices.Contains([]string{"'point'", "'comma'", "'plain'"}, style) {
		return ""
	}
	var marks []rune
	for _, row := range p.misread(value, style, among, readingSQL("v", nil, style), mostSampled) {
		for _, r := range row[0].Bytes {
			if row[1].Type != sqlite.Null && !strings.ContainsRune("0123456789+-eE", r) && !slices.Contains(marks, r) && len(marks) < mostMarks {
				marks = append(marks, r)
			}
		}
	}
	exceptions, own := p.misread(value, style, among, readingSQL("v", marks, style), mostExceptions+1), "("+strings.Join(value, " ")+")"
	if exceptions == nil || len(exceptions) > mostExceptions {
		return ""
	} else if len(exceptions) == 0 {
		return readingSQL(own, marks, style)
	}
	cases := "CASE +" + own + " COLLATE BINARY"
	for _, row := range exceptions {
		cases += " WHEN " + row[2].Bytes + " THEN " + row[3].Bytes
	}
	return cases + " ELSE " + readingSQL(own, marks, style) + " END"
}

// misread returns each value that some SQL over v reads otherwise than fair_number: as it is and
// as that reads it, then both as literals. It returns nil if the table's rows do not give the value.
func (p *Plain) misread(value []string, style, among, reading string, most int) [][]sqlite.Value {
	var bare []string // since a passes query has names of its own for the table
	for i, t := range value {
		if t != "." && (i+1 == len(value) || value[i+1] != ".") {
			bare = append(bare, t)
		}
	}
	// The first condition fails to compile if the value is an aggregate.
	rows, err := p.src.table.Conn.Query(fmt.Sprintf("SELECT v, n, quote(v), quote(n) FROM (SELECT v, fair_number(v, %s) AS n FROM "+
		"(SELECT DISTINCT +(%s) COLLATE BINARY AS v FROM %s WHERE CASE WHEN %s THEN (%[2]s) IS NOT NULL END)) WHERE quote(n) <> quote(%[5]s) ORDER BY v LIMIT %d",
		style, strings.Join(bare, " "), p.src.table.SQL(), among, reading, most))
	if err == nil {
		return append([][]sqlite.Value{}, rows...)
	} else if !sqlite.IsBadSQL(err) {
		p.Err = err
	}
	return nil
}

// readingSQL returns SQL for the number that a value is, or wholly spells once some marks are out, or else NULL.
func readingSQL(value string, marks []rune, style string) string {
	text, decimal := value, map[string]rune{"'comma'": ',', "'point'": '.', "'plain'": '.'}[style]
	for _, r := range marks {
		if r != decimal {
			text = fmt.Sprintf("replace(%s, char(%d), '%s')", text, r, map[rune]string{'−': "-"}[r])
		}
	}
	if decimal == ',' && slices.Contains(marks, decimal) {
		text = "replace(" + text + ", ',', '.')"
	}
	// Beside a CAST, SQLite compares text as a number only if it is wholly one.
	read := fmt.Sprintf("WHEN CAST(%[1]s AS NUMERIC) = %[1]s THEN %[1]s + 0 END", text)
	if text == value {
		return "CASE " + read
	}
	return "CASE WHEN typeof(" + value + ") IN ('integer', 'real') THEN " + value + " " + read
}
