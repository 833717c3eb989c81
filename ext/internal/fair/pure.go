package fair

import (
	"errors"
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/version"
)

// readNumber is fair_number(value [, style]).
func readNumber(call sqlite.Call) (sqlite.Value, error) {
	style, known := number.Point, true
	switch n := len(call.Arguments); {
	case n < 1 || n > 2:
		return sqlite.Value{}, fmt.Errorf("fair_number got %d arguments: write fair_number(value [, style])", n)
	case n == 2:
		style, known = number.StyleNamed(call.Arguments[1].Bytes)
	}
	if !known {
		return sqlite.Value{}, fmt.Errorf("the style of fair_number is %v: give 'point' for 1,200.5, 'comma' for 1.200,5 or 'plain' for 1200.5", call.Arguments[1])
	}
	return style.Read(call.Arguments[0]), nil
}

// showVersion is fair_version().
func showVersion(call sqlite.Call) (sqlite.Value, error) {
	if len(call.Arguments) > 0 {
		return sqlite.Value{}, errors.New("fair_version takes no arguments")
	}
	return sqlite.TextValue(version.Number), nil
}
