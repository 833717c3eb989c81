package rows

import (
	"math"
	"math/bits"
)

// distinct numbers the different values among n, in the order that they first appear. It returns each
// one's number, and how many are different. hash fills in the hashes of some values, from a first one.
func distinct(n int, poll func(), hash func(first int, hashes []uint64), same func(a, b int32) bool) ([]int32, int) {
	// A hash table with linear probing. A slot is 0 if it is empty. Otherwise its low bits are a first
	// appearance plus 1, and the rest are bits of its hash, which spare most calls of same.
	slots := make([]uint32, n+n/2+1)
	low := uint32(1)<<bits.Len(uint(n)) - 1
	number := make([]int32, n)
	count := 0
	var hashes [256]uint64 // hashing ahead lets the table's cache misses overlap
	for base := 0; base < n; base += len(hashes) {
		pollAt(base, poll)
		batch := hashes[:min(len(hashes), n-base)]
		hash(base, batch)
		for offset, h := range batch {
			i := int32(base + offset)
			tag := uint32(h) &^ low
			at := int(h >> 32 * uint64(len(slots)) >> 32)
			for slots[at] != 0 && (slots[at]&^low != tag || !same(int32(slots[at]&low)-1, i)) {
				at++
				if at == len(slots) {
					at = 0
				}
			}
			if slots[at] == 0 {
				slots[at] = tag | uint32(i+1)
				number[i] = int32(count)
				count++
			} else {
				number[i] = number[slots[at]&low-1]
			}
		}
	}
	return number, count
}

// pollAt calls poll once in every 65,536 turns of a loop.
func pollAt(i int, poll func()) {
	if i&(1<<16-1) == 0 {
		poll()
	}
}

// hashRows sets the hashes of some rows' values.
func (t *Table) hashRows(rows []int32, hashes []uint64) {
	clear(hashes)
	for j := range t.columns {
		values := t.columns[j].Values
		for i, row := range rows {
			hashes[i] = Mix(hashes[i], math.Float64bits(values[row]+0)) // adding 0 turns -0 into 0
		}
	}
}

func (t *Table) sameRow(a, b int32) bool {
	for j := range t.columns {
		c := &t.columns[j]
		if c.Values[a] != c.Values[b] || c.Remainders != nil && c.Remainders[a] != c.Remainders[b] {
			return false
		}
	}
	return true
}

// Mix adds a value to a hash.
func Mix(hash, value uint64) uint64 {
	hi, lo := bits.Mul64(hash^value^0x9e3779b97f4a7c15, 0xd6e8feb86659fd93)
	return hi ^ lo
}
