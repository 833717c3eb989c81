package source

import (
	"errors"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

const windowTable = "fair_window"

// window is the table that lists the rows which a passes query is shown. The query sees
// it joined to the source, so that columns keep their affinities and collations.
type window struct {
	rows []int32
	keys *keys // nil outside a verdict
}

func (w *window) module() *sqlite.Module {
	return &sqlite.Module{Columns: []string{"rank INTEGER", "key"}, Arguments: 1, DirectOnly: true, Function: w}
}

// Filter implements [sqlite.Table].
func (w *window) Filter(sqlite.Call) (sqlite.Rows, error) {
	shown := *w
	if shown.keys == nil {
		return sqlite.Rows{}, errors.New(windowTable + " is internal: in a passes rule, read ranking")
	}
	return sqlite.Rows{Count: len(shown.rows), Fill: func(i int, columns []sqlite.Value) {
		columns[0] = sqlite.IntValue(i + 1)
		columns[1] = shown.keys.at(int(shown.rows[i]))
	}}, nil
}

// findWindow returns SQL that names the window. A table of the user's may have its name, but
// takes no argument; and SQLite offers the window in every database that has no such table.
func findWindow(conn *sqlite.Conn) (string, error) {
	for _, database := range []string{"", "temp.", "main."} {
		name := database + windowTable + "(0)"
		p, err := conn.Explain("SELECT rank, key FROM " + name)
		switch {
		case sqlite.IsBadSQL(err):
		case err != nil:
			return "", err
		case p.Count("VColumn") < 2:
			return "", errors.New("the authorizer hides " + windowTable +
				", through which a passes rule sees the ranking: allow it")
		default:
			return name, nil
		}
	}
	return "", errors.New("a table named " + windowTable +
		" hides the one through which a passes rule sees the ranking: rename it")
}
