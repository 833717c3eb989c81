package memory

import (
	"math"
	"os"
	"reflect"
	"syscall"
)

func hostSystem() system {
	inHeap := new([64]byte)
	return system{
		files: os.DirFS("/"),
		resourceLimits: func() (data, addressSpace int64) {
			return resourceLimit(syscall.RLIMIT_DATA), resourceLimit(syscall.RLIMIT_AS)
		},
		heapAddress: func() uint64 { return uint64(reflect.ValueOf(inHeap).Pointer()) },
		pageSize:    int64(os.Getpagesize()),
	}
}

// resourceLimit returns a soft limit, or 0 if there is none.
func resourceLimit(resource int) int64 {
	var limit syscall.Rlimit
	if syscall.Getrlimit(resource, &limit) != nil || limit.Cur > math.MaxInt64 {
		return 0
	}
	return int64(limit.Cur)
}
