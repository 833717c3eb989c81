package memory

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"testing/fstest"
)

// fakeSystem has files of the given texts, pages of 1 MiB, and threads without stacks.
func fakeSystem(data, addressSpace int64, texts map[string]string) system {
	files := fstest.MapFS{}
	for name, text := range texts {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return system{
		files:          files,
		resourceLimits: func() (int64, int64) { return data * mebibyte, addressSpace * mebibyte },
		heapAddress:    func() uint64 { return 0xc000400010 },
		pageSize:       mebibyte,
	}
}

func mib(n int64) string { return fmt.Sprintln(n * mebibyte) }

func TestRoomIsThatOfTheTightestLimit(t *testing.T) {
	const maps = "c000000000-c000400000 ---p 0 0:0 0\nc000400000-c000c00000 rw-p 0 0:0 0\n" +
		"c000c00000-c004000000 ---p 0 0:0 0\n"
	process := map[string]string{"proc/self/statm": "1500 20 5 2 0 100 0\n", "proc/self/maps": maps}
	tests := []struct {
		name   string
		system system
		want   int64 // MiB
		limit  string
	}{
		{name: "data", system: fakeSystem(300, 0, process), want: 200 + 5, limit: "300 MiB on data"},
		{name: "whole arenas", system: fakeSystem(0, 1800, process), want: 192 + 5, limit: "address space"},
		{name: "the rest of one arena", system: fakeSystem(0, 1560, process), want: 52 + 5, limit: "address space"},
		{name: "no address space", system: fakeSystem(0, 1501, process), want: 0, limit: "address space"},
		{name: "both", system: fakeSystem(150, 1800, process), want: 50 + 5, limit: "data"},
		{name: "cgroup v2, where a parent is fuller", want: 100 + 4, limit: "1000 MiB on the process's cgroup",
			system: fakeSystem(0, 0, map[string]string{
				"proc/self/cgroup":                   "0::/a/b/c\n",
				"sys/fs/cgroup/a/b/c/memory.max":     mib(500),
				"sys/fs/cgroup/a/b/c/memory.current": mib(100),
				"sys/fs/cgroup/a/b/memory.max":       "max\n",
				"sys/fs/cgroup/a/memory.max":         mib(1000),
				"sys/fs/cgroup/a/memory.current":     mib(990),
				"sys/fs/cgroup/a/memory.stat":        "anon 1\nactive_file " + mib(30) + "inactive_file " + mib(60),
			})},
		{name: "cgroup v1 in a container", want: 206 + 4, limit: "256 MiB on the process's cgroup",
			system: fakeSystem(0, 0, map[string]string{
				"proc/self/cgroup":                           "5:cpu:/x\n4:blkio,memory:/docker/1f\n0::/\n",
				"sys/fs/cgroup/memory/memory.limit_in_bytes": mib(256),
				"sys/fs/cgroup/memory/memory.usage_in_bytes": mib(250),
				"sys/fs/cgroup/memory/memory.stat":           "inactive_file 7\ntotal_inactive_file " + mib(200),
			})},
	}
	h := heap{free: 4 * mebibyte, released: 6 * mebibyte, cores: 2, threads: 8}
	for _, test := range tests {
		got := test.system.room(test.system.limits(), h)
		if got.bytes != test.want*mebibyte || !strings.Contains(got.limit, test.limit) {
			t.Errorf("%s: %d MiB under %q, want %d under %q", test.name, got.bytes/mebibyte, got.limit,
				test.want, test.limit)
		}
	}
}

func TestACrampedRuntimeRefusesWithoutCollecting(t *testing.T) {
	statm := map[string]string{"proc/self/statm": "1500 20 5 2 0 100 0\n"}
	defer debug.SetGCPercent(debug.SetGCPercent(-1))
	for _, s := range []system{fakeSystem(102, 0, statm), fakeSystem(0, 1502, statm), fakeSystem(0, 1470, statm)} {
		g := gauge{system: s}
		var before, after debug.GCStats
		debug.ReadGCStats(&before)
		_, refused := errors.AsType[*Error](g.check(new(Budget), 0, 0))
		debug.ReadGCStats(&after)
		if !refused || after.NumGC != before.NumGC || g.canCollect() {
			t.Errorf("under %+v: refused is %v, after %d collections", s.limits(), refused, after.NumGC-before.NumGC)
		}
	}
}

func TestAnUnlimitedCgroupIsNoLimit(t *testing.T) {
	s := fakeSystem(0, 0, map[string]string{
		"proc/self/cgroup":                           "4:memory:/\n0::/\nnonsense\n",
		"sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712\n",
		"sys/fs/cgroup/memory.max":                   "max\n",
	})
	if got := s.limits(); got != (limits{}) {
		t.Errorf("the limits are %+v", got)
	}
}

// leave makes the process seem to have so many MiB beside the margins, whatever it allocates.
func leave(t *testing.T, mebibytes int64) {
	margins := (baseMargin + int64(runtime.GOMAXPROCS(0))*coreMargin) / mebibyte
	process = gauge{system: fakeSystem(0, 0, map[string]string{
		"proc/self/cgroup":         "0::/\n",
		"sys/fs/cgroup/memory.max": mib(margins + mebibytes),
	})}
	t.Cleanup(func() { process = gauge{system: hostSystem()} })
}

func TestCallsShareTheRoom(t *testing.T) {
	leave(t, 1000)
	var first, second Budget
	defer second.End()
	if err := first.Begin(600*mebibyte, 600*mebibyte); err != nil {
		t.Fatal(err)
	}
	refusal, refused := errors.AsType[*Error](second.Begin(600*mebibyte, 0))
	if !refused || refusal.Needed < 1200*mebibyte || refusal.Left >= refusal.Needed {
		t.Fatalf("two calls of 600 MiB in 1000 give %v", refusal)
	}
	first.End()
	if err := second.Begin(600*mebibyte, 0); err != nil {
		t.Errorf("once the first has ended: %v", err)
	}
}

func TestGrowthNeedsRoomButGarbageDoesNot(t *testing.T) {
	leave(t, 100)
	var b Budget
	defer b.End()
	if err := b.Begin(0, 0); err != nil {
		t.Fatal(err)
	}
	const growth = 10
	check := func() error {
		process.approved = -1 // or the last approval may still count
		return b.Check(growth)
	}
	kept := make([]byte, 40*mebibyte)
	if err := check(); err == nil || !strings.Contains(err.Error(), "not enough memory: this needs at least 4") {
		t.Errorf("ten times 40 MiB in 100 give %v", err)
	}
	runtime.KeepAlive(kept)
	if err := check(); err != nil {
		t.Errorf("once that is garbage: %v", err)
	}
}
