package sqlite

// #include "bridge.h"
import "C"

import "unsafe"

// Room returns an empty slice that is about to be filled. Its first pages are mapped at
// once: a fault for each would take a fifth of a new connection's first query.
func Room[T int32 | float64](n int) []T {
	s := make([]T, 0, n)
	if size := uintptr(n) * unsafe.Sizeof(T(0)); size >= 16<<10 {
		C.fair_map_pages(C.uintptr_t(uintptr(unsafe.Pointer(unsafe.SliceData(s)))), C.size_t(min(size, 1<<20)))
	}
	return s
}
