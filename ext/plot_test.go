package ext_test

import (
	"strings"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/pagetest"
)

// Package plot tests what pictures show. This tests what only a database gives them: the columns'
// names, and cells for rows that have changed since the build.
func TestPlotsOfAStaleIndex(t *testing.T) {
	t.Parallel()
	const hostile = `<script>&"]]>`
	for _, columns := range []int{2, 3, 5} {
		db := link(t, newFile(t))
		w := generated(200, columns)
		w.create(t, db)
		must(t, db, "ALTER TABLE t RENAME x0 TO `%s`", hostile)
		w.Cols = strings.Replace(w.Cols, "x0", "`"+hostile+"`", 1)
		must(t, db, w.buildSQL("cells=2000"))
		must(t, db, "DELETE FROM t WHERE rowid = 200")
		svg := must(t, db, "SELECT fair_plot(%s)", weightsSQL(w.Queries[0].Weights))
		text := pagetest.ReadPicture(t, svg).Says("text")
		for _, want := range []string{hostile, "x1", "query (fails)", "answer (passes)", "Answer: about"} {
			if !strings.Contains(text, want) {
				t.Errorf("the picture of %d columns does not say %q", columns, want)
			}
		}
		if strings.Contains(text, "(proved)") != (columns <= 3) {
			t.Errorf("the picture of %d columns says %s", columns, text)
		}
	}
}
