// Package memory refuses work that the process has no memory for. Go cannot recover from running
// out, so the need must be weighed before it is allocated.
//
// On Linux it knows RLIMIT_DATA, RLIMIT_AS and the limits of the process's cgroups. With no limit
// a check costs next to nothing. It assumes that work states how much it may allocate between two
// checks, and that the host takes little more memory in the meantime.
package memory

import (
	"fmt"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

const (
	mebibyte = 1 << 20
	// The heap grows 4 MiB at a time, and the runtime needs some memory beside it.
	baseMargin = 8 * mebibyte
	// coreMargin is the garbage that each core may make between two checks.
	coreMargin = 4 * mebibyte

	// An approval is reused for so long, which keeps system calls out of a run of short queries.
	approvalLife = 50 * time.Microsecond
	// A measurement of the process is reused for so long, less what Go has allocated since, unless Go has mapped more.
	measurementLife = 10 * time.Millisecond
)

// Error is the refusal of work.
type Error struct {
	// Needed is how many more bytes the work needs at the least, and Left how many there are.
	Needed, Left int64
	// Limit describes the tightest limit.
	Limit string
}

func (e *Error) Error() string {
	return fmt.Sprintf("not enough memory: this needs at least %d MiB more, but %s leaves %d MiB: "+
		"raise the limit, or index fewer rows or cells",
		(e.Needed+mebibyte-1)/mebibyte, e.Limit, max(e.Left, 0)/mebibyte)
}

// Budget is the memory of one call, on one goroutine. Its zero value is ready for use.
type Budget struct {
	// burst is what the work may allocate between two checks, whatever it has so far.
	burst int64
	// start is the size of the heap at the first check under a limit, or 0.
	start int64
}

// bursts is the sum of all budgets' bursts, since calls on other threads allocate too.
var bursts atomic.Int64

// Begin starts a stage of the work, which needs total bytes and allocates up to burst of them
// between two checks. It returns an [*Error] unless there is room for the total.
func (b *Budget) Begin(total, burst int64) error {
	b.start = 0
	b.SetBurst(burst)
	return process.check(b, max(total-burst, 0), 0)
}

// SetBurst changes the stage's burst, for its later checks.
func (b *Budget) SetBurst(burst int64) {
	if burst != b.burst {
		bursts.Add(burst - b.burst)
		b.burst = burst
	}
}

// Check returns an [*Error] unless the work can go on until the next check. Growth is how many
// times over it may allocate what the stage has so far, if that is more than its burst: 2 where
// slices double as they are filled.
func (b *Budget) Check(growth float64) error { return process.check(b, 0, growth) }

// End readies the budget for another call.
func (b *Budget) End() {
	b.start = 0
	b.SetBurst(0)
}

// gauge holds what is known of a process's memory.
type gauge struct {
	sync.Mutex
	system system
	// collector is nil where the runtime is the host's.
	collector *collector

	approvedAt time.Time
	approved   int64 // bytes

	limits     limits
	measuredAt time.Time
	measured   room
	heap       heap // at that time
}

var process = gauge{system: hostSystem()}

// Start reads the limits, which spares the first query that time. Each thread that the runtime
// starts has a stack of threadStack bytes. If the runtime is ours alone, and not the host's, its
// garbage collector is also paced, and held within the limits.
func Start(threadStack int64, ownRuntime bool) {
	process.Lock()
	defer process.Unlock()
	process.system.threadStack = threadStack
	process.limits = process.system.limits()
	if ownRuntime {
		process.collector = newCollector()
		paceCollections()
	}
}

// check makes sure of room for all bursts, some extra bytes, and a budget's growth.
func (g *gauge) check(b *Budget, extra int64, growth float64) error {
	fixed := bursts.Load() + extra
	g.Lock()
	defer g.Unlock()
	if fixed <= g.approved && time.Since(g.approvedAt) < approvalLife && (b.start != 0 || g.limits == limits{}) {
		return nil
	}
	if now := g.system.limits(); now != g.limits {
		g.limits = now
		g.measuredAt = time.Time{}
		g.collector.holdWithin(math.MaxInt64)
	}
	if g.limits != (limits{}) {
		if err := g.weigh(b, fixed, growth); err != nil {
			g.approvedAt = time.Time{}
			return err
		}
	}
	g.approvedAt = time.Now()
	g.approved = fixed
	return nil
}

// canCollect reports whether the limits leave the runtime room to collect garbage.
func (g *gauge) canCollect() bool {
	g.Lock()
	defer g.Unlock()
	return !g.system.room(g.system.limits(), readHeap()).cramped
}

// weigh compares a need with the room under the limits.
func (g *gauge) weigh(b *Budget, fixed int64, growth float64) error {
	h := readHeap()
	if b.start == 0 {
		b.start = h.objects
	}
	margin := baseMargin + h.cores*coreMargin
	need := func() int64 {
		grown := int64(growth * float64(h.objects-b.start))
		return margin + fixed + max(grown-b.burst, 0)
	}
	measure := func() {
		g.measured = g.system.room(g.limits, h)
		g.measuredAt = time.Now()
		g.heap = h
		if !g.measured.cramped {
			g.collector.holdWithin(h.mapped - h.free - h.released + g.measured.bytes - margin)
		}
	}
	isCurrent := time.Since(g.measuredAt) < measurementLife && h.mapped == g.heap.mapped
	if isCurrent && need() <= g.measured.bytes-(h.allocated-g.heap.allocated) {
		return nil
	}
	measure()
	if need() <= g.measured.bytes {
		return nil
	}
	// Some of the heap may be garbage. Collecting it must leave a tenth to spare, or else the work
	// would do little but collect.
	if !g.measured.cramped {
		runtime.GC()
		h = readHeap()
		b.start = min(b.start, h.objects)
		measure()
	}
	if needed := need() + need()/10; needed > g.measured.bytes {
		return &Error{Needed: needed, Left: g.measured.bytes, Limit: g.measured.limit}
	}
	return nil
}
