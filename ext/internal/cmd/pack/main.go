// Command pack puts a built library into an archive, a Python wheel and an npm
// package, beside it. Run it from the project's root, as make dist does.
package main

import (
	"debug/buildinfo"
	"fmt"
	"log"
	"os"
	"path/filepath"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: pack LIBRARY")
	}
	path := os.Args[1]
	info := must(buildinfo.ReadFile(path))
	c := contents{
		library:  read(path),
		notices:  must(notices(info)),
		platform: must(platformOf(path, info)),
	}
	packages := []file{c.archive(), c.wheel(), c.npm()}
	for _, f := range append(packages, checksums(packages...)) {
		out := filepath.Join(filepath.Dir(path), f.name)
		check(os.WriteFile(out, f.data, 0o644))
		fmt.Println(out)
	}
}

// check ends the command if there is an error.
func check(err error) {
	if err != nil {
		log.Fatal("pack: ", err)
	}
}

// must returns the value, or ends the command if there is an error.
func must[T any](value T, err error) T {
	check(err)
	return value
}
