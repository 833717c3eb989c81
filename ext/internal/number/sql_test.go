//go:build cgo

package number

import (
	"database/sql"
	"testing"

	_ "github.com/mattn/go-sqlite3"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
)

func TestSQLReadsWhatGoReads(t *testing.T) {
	db, err := sql.Open("sqlite3", ":memory:")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = db.Close() })
	check := func(expression, text string, style Style) {
		var got sql.NullFloat64
		if err := db.QueryRow("SELECT "+expression+" FROM (SELECT ? AS v)", text).Scan(&got); err != nil {
			t.Fatal(err)
		}
		if want, isNumber := Of(style.Read(value.OfText(text))); got.Valid != isNumber || got.Float64 != want {
			t.Errorf("%s reads %q as %v, want %v", expression, text, got, want)
		}
	}
	for style, texts := range map[Style][]string{
		Plain: {"12", " -1.5e3 "},
		Point: {"1,200.5", "-$31.50", "12%", "−5", "£ 1\u00a0200", "¥7", "₹ -8"},
		Comma: {"1.200,5", "31,50 €", "12\u202f%", "−1 200", "$5"},
	} {
		// The marks grow past those that get a call of replace each.
		var marks Marks
		for _, text := range texts {
			marks.Add(text)
			check(style.SQL("v", marks), text, style)
			var own Marks
			own.AddAll(text)
			for _, cell := range []string{text, "N/A", "", "12 kg"} {
				check(style.SQLOrNull("v", own), cell, style)
			}
		}
	}
}
