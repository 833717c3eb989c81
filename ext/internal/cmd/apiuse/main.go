// Command apiuse prints a Go file that uses everything that a package exports, with its exact type.
// Written for a release and compiled against later code, the file shows whether a change breaks users.
//
// The compiler is the judge, so a type may move to an internal package and leave an alias behind.
// apidiff calls that a breaking change, and then compares none of the type's fields and methods.
//
// Run it in the package's module, as make test-api does.
package main

import (
	"bytes"
	"fmt"
	"go/importer"
	"go/token"
	"io"
	"log"
	"os"
	"os/exec"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: apiuse IMPORT-PATH")
	}
	pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", exportData).Import(os.Args[1])
	if err != nil {
		log.Fatal("apiuse: ", err)
	}
	fmt.Print(useAll(pkg))
}

// exportData compiles a package, and opens the description of its types.
func exportData(path string) (io.ReadCloser, error) {
	list := exec.Command("go", "list", "-export", "-f", "{{.Export}}", path)
	list.Stderr = os.Stderr
	name, err := list.Output()
	if err != nil {
		return nil, err
	}
	return os.Open(string(bytes.TrimSpace(name)))
}
