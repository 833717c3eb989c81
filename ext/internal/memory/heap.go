package memory

import (
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
	"time"
)

// heap is what the Go runtime says of itself. Sizes are in bytes.
type heap struct {
	// objects includes garbage.
	objects int64
	// allocated is the sum of all allocations so far.
	allocated int64
	// free and released can both be reused. They are mapped, but only free takes physical memory.
	free, released int64
	// mapped is all that the runtime has mapped for use, outside the heap too.
	mapped         int64
	cores, threads int64
}

func readHeap() heap {
	samples := []metrics.Sample{
		{Name: "/memory/classes/heap/objects:bytes"},
		{Name: "/gc/heap/allocs:bytes"},
		{Name: "/memory/classes/heap/free:bytes"},
		{Name: "/memory/classes/heap/released:bytes"},
		{Name: "/sched/gomaxprocs:threads"},
		{Name: "/sched/threads/total:threads"},
		{Name: "/memory/classes/total:bytes"},
	}
	metrics.Read(samples)
	at := func(i int) int64 { return int64(samples[i].Value.Uint64()) }
	return heap{
		objects:   at(0),
		allocated: at(1),
		free:      at(2),
		released:  at(3),
		cores:     at(4),
		threads:   at(5),
		mapped:    at(6),
	}
}

// collector sets the garbage collector's soft limit. Without one, garbage may grow as large as the live heap.
type collector struct {
	// configured is GOMEMLIMIT, and current the limit as it was last set.
	configured, current int64
}

func newCollector() *collector {
	limit := debug.SetMemoryLimit(-1)
	return &collector{configured: limit, current: limit}
}

// holdWithin has the runtime collect before it holds so many bytes. A nil collector does nothing.
func (c *collector) holdWithin(bytes int64) {
	if c == nil {
		return
	}
	const least = 16 * mebibyte // under which it would do little but collect
	limit := min(max(bytes, least), c.configured)
	// Setting the limit stops all goroutines, so a small change is not worth it.
	if max(limit-c.current, c.current-limit) > limit/16 {
		debug.SetMemoryLimit(limit)
		c.current = limit
	}
}

var releasePending atomic.Bool

// ReleaseSoon gives Go's unused memory back to the system, in the background. An idle runtime would
// keep it for minutes. Many calls in a row cost one collection, and a small heap none.
func ReleaseSoon() {
	const delay, worthwhile = 250 * time.Millisecond, 8 * mebibyte
	if releasePending.Swap(true) {
		return
	}
	time.AfterFunc(delay, func() {
		releasePending.Store(false)
		if h := readHeap(); h.objects+h.free >= worthwhile && process.canCollect() {
			debug.FreeOSMemory()
			debug.FreeOSMemory() // a sync.Pool lets go only at the second collection
		}
	})
}
