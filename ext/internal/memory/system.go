package memory

import (
	"fmt"
	"io/fs"
	"math"
	"strconv"
	"strings"
	"time"
)

const (
	// The runtime reserves address space in arenas of this size, and so does glibc for each new thread.
	arenaSize = 64 * mebibyte
	// spareThreads is how many threads the runtime may want besides one for each core.
	spareThreads = 4
	// The runtime maps its own records outside the heap, a few MiB of them at its first collection.
	recordsMargin = 4 * mebibyte
	// The limits of cgroups take several files to read, and seldom change.
	cgroupLife = 10 * time.Second
)

// limits are in bytes, and 0 where there is none. For cgroups it is the least of theirs.
type limits struct{ data, addressSpace, cgroup int64 }

// room is how much more Go can allocate, and the limit that says so.
type room struct {
	bytes int64
	limit string
	// cramped says that the runtime cannot map its own records, so that even collecting garbage may end the process.
	cramped bool
}

// system reads a process's limits, and its use of them, as Linux shows them.
type system struct {
	// files is the root of the file system, or nil where no limit is known.
	files fs.FS
	// resourceLimits returns RLIMIT_DATA and RLIMIT_AS.
	resourceLimits func() (data, addressSpace int64)
	// heapAddress returns an address in Go's heap.
	heapAddress func() uint64
	pageSize    int64
	// threadStack is the size of the stack of each thread that the runtime starts.
	threadStack int64

	cgroups   []cgroup
	cgroupsAt time.Time
}

func (s *system) limits() (l limits) {
	if s.files == nil {
		return l
	}
	l.data, l.addressSpace = s.resourceLimits()
	if time.Since(s.cgroupsAt) > cgroupLife {
		s.cgroups = limitedCgroups(s.files)
		s.cgroupsAt = time.Now()
	}
	for _, c := range s.cgroups {
		if l.cgroup == 0 || c.limit < l.cgroup {
			l.cgroup = c.limit
		}
	}
	return l
}

// room returns the least room that any limit leaves. What cannot be read counts as unused.
func (s *system) room(l limits, h heap) room {
	least := room{bytes: math.MaxInt64}
	consider := func(name string, limit, bytes int64) {
		if bytes < least.bytes {
			least.bytes = bytes
			least.limit = fmt.Sprintf("the limit of %d MiB on %s", limit/mebibyte, name)
		}
	}
	// The heap is of no use unless there is some room to spare beside it.
	considerMapping := func(name string, limit, spare, bytes int64) {
		least.cramped = least.cramped || spare < recordsMargin
		if spare < baseMargin {
			bytes = 0
		}
		consider(name, limit, bytes)
	}
	for _, c := range s.cgroups {
		consider("the process's cgroup", c.limit, c.limit-c.used(s.files)+h.free)
	}
	if l.data == 0 && l.addressSpace == 0 {
		return least
	}
	mapped, data := s.mapped()
	newThreads := max(h.cores+spareThreads-h.threads, 1)
	stacks := newThreads * s.threadStack
	// The heap's gaps stay mapped. Only half of them count, since a long slice needs one that is whole.
	gaps := (h.free + h.released) / 2
	if l.data != 0 {
		spare := l.data - data - stacks
		considerMapping("data (RLIMIT_DATA, ulimit -d)", l.data, spare, spare+gaps)
	}
	if l.addressSpace != 0 {
		spare := l.addressSpace - mapped - stacks
		arenas := (spare - baseMargin - newThreads*arenaSize) / arenaSize * arenaSize
		if arenas <= 0 {
			arenas = s.restOfArena()
		}
		considerMapping("address space (RLIMIT_AS, ulimit -v)", l.addressSpace, spare, arenas+gaps)
	}
	return least
}

// mapped returns the bytes that count towards RLIMIT_AS, and towards RLIMIT_DATA.
func (s *system) mapped() (all, data int64) {
	const sizeField, dataField = 0, 5
	pages := strings.Fields(readText(s.files, "proc/self/statm"))
	if len(pages) <= dataField {
		return 0, 0
	}
	return parseSize(pages[sizeField]) * s.pageSize, parseSize(pages[dataField]) * s.pageSize
}

// restOfArena returns the address space that Go has reserved after its heap, and not yet used.
func (s *system) restOfArena() int64 {
	at := s.heapAddress()
	for line := range strings.Lines(readText(s.files, "proc/self/maps")) {
		var start, end uint64
		var access string
		if _, err := fmt.Sscanf(line, "%x-%x %s", &start, &end, &access); err != nil || at < start || at >= end {
			continue
		}
		if access == "---p" {
			return int64(min(end-start, arenaSize-start%arenaSize))
		}
		at = end
	}
	return 0
}

// readText returns a file's content, or "" if it cannot be read.
func readText(files fs.FS, path string) string {
	text, _ := fs.ReadFile(files, path)
	return string(text)
}

// parseSize returns the number in a text, or 0 if there is none.
func parseSize(text string) int64 {
	size, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return 0
	}
	return size
}
