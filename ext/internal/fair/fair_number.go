package fair

import (
	"fmt"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/number"
	"github.com/sqlite-fair/sqlite-fair/ext/internal/sqlite"
)

// fairNumber is fair_number(value [, style]).
func fairNumber(call sqlite.Call) (sqlite.Value, error) {
	switch len(call.Arguments) {
	case 1:
		return number.Point.Read(call.Arguments[0]), nil
	case 2:
		style, known := number.StyleNamed(call.Arguments[1].Bytes)
		if !known {
			return null, fmt.Errorf("the style of fair_number is %v: "+
				"give 'point' for 1,200.5, 'comma' for 1.200,5 or 'plain' for 1200.5", call.Arguments[1])
		}
		return style.Read(call.Arguments[0]), nil
	}
	return null, fmt.Errorf("fair_number got %d arguments: write fair_number(value [, style])", len(call.Arguments))
}
