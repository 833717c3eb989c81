package memory

import (
	"io/fs"
	"path"
	"slices"
	"strings"
)

// cgroup is a control group that limits the process's memory.
type cgroup struct {
	folder string
	limit  int64
	layout *cgroupLayout
}

// cgroupLayout names the files of one version of cgroups.
type cgroupLayout struct {
	mount, limit, usage string
	// cache are the keys in memory.stat of the page cache, which the kernel frees before it kills.
	cache []string
}

var (
	cgroupV1 = cgroupLayout{
		mount: "sys/fs/cgroup/memory",
		limit: "memory.limit_in_bytes",
		usage: "memory.usage_in_bytes",
		cache: []string{"total_active_file", "total_inactive_file"},
	}
	cgroupV2 = cgroupLayout{
		mount: "sys/fs/cgroup",
		limit: "memory.max",
		usage: "memory.current",
		cache: []string{"active_file", "inactive_file"},
	}
)

// limitedCgroups returns those of the process's cgroups, and of their ancestors, that have a limit.
// A container often sees its own cgroup at the mount point, where the search ends.
func limitedCgroups(files fs.FS) (limited []cgroup) {
	const unlimited = 1 << 62 // version 1 writes nearly the largest integer, and version 2 "max"
	for line := range strings.Lines(readText(files, "proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3) // number, controllers, path
		var layout *cgroupLayout
		switch {
		case len(fields) < 3:
			continue
		case fields[1] == "":
			layout = &cgroupV2
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			layout = &cgroupV1
		default:
			continue
		}
		for name := path.Join("/", fields[2]); ; name = path.Dir(name) {
			folder := path.Join(layout.mount, name)
			if limit := parseSize(readText(files, path.Join(folder, layout.limit))); limit > 0 && limit < unlimited {
				limited = append(limited, cgroup{folder: folder, limit: limit, layout: layout})
			}
			if name == "/" {
				break
			}
		}
	}
	return limited
}

// used returns the bytes that the cgroup's processes hold, without the page cache.
func (c cgroup) used(files fs.FS) int64 {
	used := parseSize(readText(files, path.Join(c.folder, c.layout.usage)))
	for line := range strings.Lines(readText(files, path.Join(c.folder, "memory.stat"))) {
		if key, size, _ := strings.Cut(line, " "); slices.Contains(c.layout.cache, key) {
			used -= parseSize(size)
		}
	}
	return max(used, 0)
}
