package tidy

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/engine"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/table"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/value"
	"github.com/sqlite-fair/sqlite-fair/sql"
)

// RefuseValue returns the error for a value of an avg, a sum or an outcome that cannot be added up.
func RefuseValue(t *table.Table, e sql.Expression, v value.Value) error {
	row, err := t.First(table.Query{
		Select: []string{t.KeySQL()}, Where: table.Exactly(e.SQL), Parameters: []value.Value{v}, InKeyOrder: true,
	})
	if err != nil {
		return err
	}
	cell := fmt.Sprintf("%.200s holds %v", e.Text, v)
	if row != nil {
		cell = fmt.Sprintf("%.200s, in the row with %s %v, holds %v", e.Text, t.Key, row[0], v)
	}
	isTooLarge := v.Type == value.Float || v.Type == value.Text && number.IsPlain(t.Cells.Style.Rewrite(v.Bytes))
	if isTooLarge {
		return fmt.Errorf("%s, past the limit of %g for a number that is added up: correct it, or make it NULL",
			cell, engine.MaxValue)
	}
	return fmt.Errorf("%s, which is not a number: %s", cell, valueCure(t, e, v))
}

// valueCure says how to have a text or a blob read as a number, or left out.
func valueCure(t *table.Table, e sql.Expression, v value.Value) string {
	if v.Type != value.Text {
		return "store a number there, or NULL to leave it out"
	}
	var styles []string
	for _, numbers := range []sql.Numbers{sql.NumbersPoint, sql.NumbersComma} {
		style, _ := number.StyleNamed(numbers.String())
		if x, isNumber := number.Of(style.Read(v)); isNumber {
			styles = append(styles, fmt.Sprintf("numbers=%s to read it as %s", numbers, value.OfFloat(x)))
		}
	}
	switch len(styles) {
	case 1:
		return "give the option " + styles[0]
	case 2:
		return "give the option " + styles[0] + ", or " + styles[1]
	}
	text := t.Cells.Trim(v.Bytes)
	if len(text) > maxOfferedBytes || value.ValidUTF8(text) != text {
		return "correct it, or make it NULL to leave it out"
	}
	return fmt.Sprintf("if it stands for an unknown value, list it in the option na, as in na=(%s); "+
		"or turn the text into a number, as in (%.200s = %[1]s)", literal(text), e.Text)
}
