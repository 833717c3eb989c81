package source

import (
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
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

// Candidates returns the FROM and WHERE clauses of the source's candidates, eligible or not, of which
// there are so many. It has no WHERE if those are all.
func (p *Plain) Candidates(rows int) string {
	all, err := p.src.Count()
	if err != nil {
		p.Err = err
	}
	if all == rows {
		return "FROM " + p.src.table.SQL()
	}
	return "FROM " + p.src.table.SQL() + "\n  WHERE " + p.rewrite(p.candidates(), p.src.table.NotBlank())
}

// Ranking returns the columns of the table that a passes rule may read, and the name of its rank.
func (p *Plain) Ranking(rule sql.Rule) (columns []string, rank string) {
	for _, name := range p.src.table.Columns {
		quoted := sql.Quote(name)
		if slices.Contains(p.src.scan.selected, quoted) || slices.Contains(p.src.scan.unnamed, quoted) {
			columns = append(columns, quoted)
		}
	}
	return columns, p.src.queries[rule.Query].rankColumn()
}

// SQL returns some SQL about the candidates without its calls of fair_number.
func (p *Plain) SQL(text string) string { return p.rewrite(text, p.candidates()) }

// candidates returns the condition that a row is a candidate, eligible or not.
func (p *Plain) candidates() string { return p.src.table.WithIneligible().Condition() }

// rewrite is [Plain.SQL] for the rows that meet a condition.
func (p *Plain) rewrite(text, among string) string {
	changed := false
	kept := map[*sql.Node]bool{}
	var replace func(*sql.Node) string
	replace = func(n *sql.Node) string {
		if n.Kind != sql.CallNode || n.Name != "fair_number" || len(n.Operands) == 0 || kept[n] || p.Err != nil {
			return ""
		}
		plain := p.plainCall(n, n.Operands[0].Rewrite(replace), among)
		if plain == "" {
			p.NeedsExtension = true
			kept[n] = true
		} else {
			changed = true
		}
		return plain
	}
	if rewritten := sql.ParseTree(text).Rewrite(replace); changed {
		return rewritten
	}
	return text
}

const (
	// mostSampled is the most texts whose marks are gathered.
	mostSampled = 10_000
	// mostExceptions is the most texts that are spelt out with their numbers.
	mostExceptions = 500
	// longestArgument bounds the SQL of calls within calls, each of which repeats its argument.
	longestArgument = 64 << 10
)

// plainCall returns SQL that gives what a call of fair_number does for the rows that meet a condition, or "".
// It takes out of the argument the marks that the rows have, and lists the texts that this would misread.
func (p *Plain) plainCall(call *sql.Node, argument, among string) string {
	styleName := "point"
	if last := call.Operands[len(call.Operands)-1]; len(call.Operands) > 1 {
		if last.Kind != sql.TextNode {
			return ""
		}
		styleName = last.Name
	}
	style, known := number.StyleNamed(styleName)
	if !known || len(argument) > longestArgument {
		return ""
	}
	values := p.valuesSQL(call.Operands[0], styleName, among)
	var marks number.Marks
	sample, _ := p.misread(values, style.SQLOrNull("v", nil), mostSampled)
	for _, m := range sample {
		if m.numberSQL != "NULL" {
			marks.AddAll(m.text)
		}
	}
	exceptions, ok := p.misread(values, style.SQLOrNull("v", marks), mostExceptions+1)
	if !ok || len(exceptions) > mostExceptions {
		return ""
	}
	argument = "(" + argument + ")"
	if len(exceptions) == 0 {
		return style.SQLOrNull(argument, marks)
	}
	cases := "CASE +" + argument + " COLLATE BINARY"
	for _, m := range exceptions {
		cases += " WHEN " + m.valueSQL + " THEN " + m.numberSQL
	}
	return cases + " ELSE " + style.SQLOrNull(argument, marks) + " END"
}

// valuesSQL returns a query for each different value v of an argument, with the number n that fair_number reads.
func (p *Plain) valuesSQL(argument *sql.Node, style, among string) string {
	value := p.src.table.Unqualified(argument)
	// The condition fails to compile if the value is an aggregate.
	return fmt.Sprintf("SELECT v, fair_number(v, '%s') AS n FROM (SELECT DISTINCT +(%s) COLLATE BINARY AS v FROM %s "+
		"WHERE CASE WHEN %s THEN (%[2]s) IS NOT NULL END)", style, value, p.src.table.SQL(), among)
}

// misreadValue is a value that plain SQL reads otherwise than fair_number.
type misreadValue struct {
	text string
	// valueSQL and numberSQL are literals of the value, and of what fair_number reads it as.
	valueSQL, numberSQL string
}

// misread returns those of some values that SQL over v misreads. It is not ok if the table cannot give the values.
func (p *Plain) misread(values, reading string, most int) (misread []misreadValue, ok bool) {
	const query = "SELECT v, quote(v), quote(n) FROM (%s) WHERE quote(n) <> quote(%s) ORDER BY v LIMIT %d"
	rows, err := p.src.conn.Query(fmt.Sprintf(query, values, reading, most))
	if err != nil && !sqlite.IsBadSQL(err) {
		p.Err = err
	}
	for _, row := range rows {
		misread = append(misread, misreadValue{text: row[0].Bytes, valueSQL: row[1].Bytes, numberSQL: row[2].Bytes})
	}
	return misread, err == nil
}
