package rows

import (
	"math"
	"math/bits"
)

// distinct numbers the different values among n, in the order that they first
// appear. It returns each one's number, and each number's first appearance.
func distinct(n int, poll func(), hash func(int32) uint64, same func(a, b int32) bool) (number, first []int32) {
	// A hash table with linear probing. A slot has 0 if it is empty, or else a first appearance plus 1.
	slots := make([]int32, 1<<bits.Len(uint(n+n/2)))
	mask := uint64(len(slots) - 1)
	number = make([]int32, n)
	first = make([]int32, 0, n)
	var hashes [256]uint64 // hashing ahead lets the table's cache misses overlap
	for base := 0; base < n; base += len(hashes) {
		pollAt(base, poll)
		batch := hashes[:min(len(hashes), n-base)]
		for i := range batch {
			batch[i] = hash(int32(base + i))
		}
		for offset, slot := range batch {
			i := int32(base + offset)
			slot &= mask
			for slots[slot] != 0 && !same(slots[slot]-1, i) {
				slot = (slot + 1) & mask
			}
			if slots[slot] == 0 {
				slots[slot] = i + 1
				number[i] = int32(len(first))
				first = append(first, i)
			} else {
				number[i] = number[slots[slot]-1]
			}
		}
	}
	return number, first
}

// pollAt calls poll once in every 65,536 turns of a loop.
func pollAt(i int, poll func()) {
	if i&(1<<16-1) == 0 {
		poll()
	}
}

func (t *Table) hashRow(row int32) (hash uint64) {
	for j := range t.columns {
		hash = Mix(hash, math.Float64bits(t.columns[j].Values[row]+0)) // adding 0 turns -0 into 0
	}
	return hash
}

func (t *Table) sameRow(a, b int32) bool {
	for j := range t.columns {
		if t.columns[j].compare(a, b) != 0 {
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
