//go:build unix

package ext_test

import (
	"os"
	"syscall"
	"time"
)

// With FAIR_CLOCK=processor, benchmarks count the processor time of this process, on all its cores.
// That suits a machine which is busy with other work.
func init() {
	if os.Getenv("FAIR_CLOCK") != "processor" {
		return
	}
	elapsed = func() time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it cannot fail with these arguments
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
}
