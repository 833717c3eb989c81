package rule

import (
	"errors"
	"math/big"
)

// maxRatioDenominator keeps a ratio's exact arithmetic within machine words.
const maxRatioDenominator = 1e9

// ratioMeasure bounds the lowest selection rate over the highest.
type ratioMeasure struct{}

func (ratioMeasure) name() string { return "impact_ratio" }

func (ratioMeasure) validate(r *Requirement) error {
	switch {
	case r.Lower == nil || r.Lower.Share == nil || r.Lower.Share.Sign() < 0 || r.Lower.Share.Cmp(one) > 0:
		return errors.New("the ratio must be from 0 to 1, such as 0.8")
	case r.Lower.Share.Denom().Cmp(big.NewInt(maxRatioDenominator)) > 0:
		return errors.New("the ratio has too many decimals: the limit is 9")
	case r.Upper != nil || r.Lower.Rows != nil || r.Lower.Population != nil || r.Selection.EveryPrefix:
		return errors.New("an impact ratio has one selection and one bound: set only the Share of Lower")
	case len(r.Groups) == 0, len(r.Groups) == 1 && len(r.Lists) == 0:
		return errors.New("an impact ratio compares groups: give it at least two")
	}
	return nil
}

func (ratioMeasure) compile(_ *compiler, r Rule, list List) []Rule {
	if len(list.Groups) == 0 {
		return nil
	}
	r.Kind = Ratio
	r.Groups = list.Groups
	r.Lower = Fraction{Value: r.From.Lower.Share, Strict: r.From.StrictLower}
	return []Rule{r}
}

func (ratioMeasure) levelKind(*Bound) (LevelKind, string) { return RatioLevel, "" }
