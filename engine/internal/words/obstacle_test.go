package words

import (
	"math/big"
	"testing"

	"github.com/sqlite-fair/sqlite-fair/engine/internal/rule"
)

func TestLevelsAreRoundedAwayFromAPass(t *testing.T) {
	for want, level := range map[string]rule.Level{
		"a ratio of 0.799":              {Kind: rule.RatioLevel, Value: big.NewRat(79999, 100000)},
		"a ratio of 0.750":              {Kind: rule.RatioLevel, Value: big.NewRat(3, 4)},
		"a ratio of 0.000":              {Kind: rule.RatioLevel, Value: new(big.Rat)},
		"a share of 0.00004":            {Kind: rule.ShareLevel, Value: big.NewRat(45, 1000000)},
		"a share of 0.401":              {Kind: rule.ShareLevel, Value: big.NewRat(40001, 100000), Upper: true},
		"a share of population - 0.021": {Kind: rule.OffsetLevel, Value: big.NewRat(-2001, 100000)},
		"a share of population + 0.021": {Kind: rule.OffsetLevel, Value: big.NewRat(2001, 100000), Upper: true},
		"a share of 0.666 * population": {Kind: rule.FactorLevel, Value: big.NewRat(2, 3)},
		"a count of 7":                  {Kind: rule.CountLevel, Value: big.NewRat(7, 1)},
	} {
		if got := levelReached(level); got != want {
			t.Errorf("%v is written as %q, want %q", level.Value, got, want)
		}
	}
}
