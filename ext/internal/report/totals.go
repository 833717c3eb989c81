package report

import "github.com/sqlite-fair/sqlite-fair/sql"

// valueName names what an avg or a sum adds up.
func (v vocabulary) valueName(e sql.Expression) string {
	if label := v.labels.ofSQL(e.Text); label != "" {
		return label
	}
	if tree := e.Tree(); tree.Kind == sql.ColumnNode {
		return v.columnName(tree.Name)
	}
	return "value of (" + name(e.Text) + ")"
}

// writeTotals writes the lines of a rule on a total or a mean.
func writeTotals(p *page, f *facts, r *rule, lines []line) {
	startCounts(p, f, "Figure")
	for _, l := range lines {
		var row markup
		for _, c := range l {
			row += html(`<td><span class="count"><b>%s</b></span> %s<small>%s</small></td>`,
				f.words.Reached(c.Finding), badge(c.OK, f.words.Outcome(c.Finding)), f.words.Detail(c.Finding))
		}
		p.row(f.words.Quantity(r.index)+f.vocabulary.inList(l[0].Finding), "", row)
	}
	p.endTable()
}
