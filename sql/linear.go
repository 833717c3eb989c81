package sql

import (
	"maps"
	"math/big"
)

// linear is an exact sum of multiples of weights, by column. Its numbers are never changed.
type linear map[int]*big.Rat

// The terms of a linear sum that belong to no one column.
const (
	constant   = -1
	eachColumn = -2
	// percentage is a constant that was written with %. Standing alone, it is a share of the total.
	percentage = -3
)

func (l linear) at(term int) *big.Rat {
	if x := l[term]; x != nil {
		return x
	}
	return new(big.Rat)
}

func (l linear) isConstant() bool {
	for term, x := range l {
		if term != constant && term != percentage && x.Sign() != 0 {
			return false
		}
	}
	return true
}

// number returns a constant's value as a factor, where 50% is a half.
func (l linear) number() *big.Rat { return new(big.Rat).Add(l.at(constant), l.at(percentage)) }

// timesConstant multiplies two constants. What either has as a percentage stays one.
func (l linear) timesConstant(other linear) linear {
	plain := new(big.Rat).Mul(l.at(constant), other.at(constant))
	whole := new(big.Rat).Mul(l.number(), other.number())
	return linear{constant: plain, percentage: whole.Sub(whole, plain)}
}

// inPoints turns the percentage into so much of a total.
func (l linear) inPoints(total *big.Rat) linear {
	sum := l.plus(linear{constant: new(big.Rat).Mul(l.at(percentage), total)})
	delete(sum, percentage)
	return sum
}

func (l linear) times(factor *big.Rat) linear {
	product := linear{}
	for term, x := range l {
		product[term] = new(big.Rat).Mul(x, factor)
	}
	return product
}

func (l linear) plus(other linear) linear {
	sum := linear{}
	maps.Copy(sum, l)
	for term, x := range other {
		sum[term] = new(big.Rat).Add(l.at(term), x)
	}
	return sum
}

func (l linear) minus(other linear) linear { return l.plus(other.times(big.NewRat(-1, 1))) }

// forColumn puts a column in the place of EACH.
func (l linear) forColumn(j int) linear {
	if l[eachColumn] == nil {
		return l
	}
	sum := l.plus(linear{j: l[eachColumn]})
	delete(sum, eachColumn)
	return sum
}
