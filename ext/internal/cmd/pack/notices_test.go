package main

import (
	"bytes"
	"debug/buildinfo"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
)

func TestNoticesHoldTheLicenceOfEveryModuleInTheLibrary(t *testing.T) {
	const format = "{{with .Module}}{{if not .Main}}{{.Path}}|{{.Dir}}{{end}}{{end}}"
	folders := map[string]string{}
	for line := range strings.Lines(askGo("list", "-deps", "-tags", "fair_loadable", "-f", format, "../fair")) {
		module, folder, _ := strings.Cut(strings.TrimSpace(line), "|")
		folders[module] = folder
	}
	if folders["gonum.org/v1/gonum"] == "" {
		t.Fatalf("gonum is not among the library's modules: %v", folders)
	}
	info := &buildinfo.BuildInfo{GoVersion: runtime.Version()}
	for module := range folders {
		info.Deps = append(info.Deps, &debug.Module{Path: module})
	}
	got, err := notices(info)
	if err != nil {
		t.Fatal(err)
	}
	for module, folder := range folders {
		licence := must(os.ReadFile(filepath.Join(folder, "LICENSE")))
		if !bytes.Contains(got.data, append([]byte(module+" : LICENSE\n\n"), licence...)) {
			t.Errorf("the notices lack the licence of %s", module)
		}
	}
}

func TestAMissingLicenceStopsThePacking(t *testing.T) {
	t.Setenv("GO_LICENSE_DIR", t.TempDir())
	_, err := notices(&buildinfo.BuildInfo{GoVersion: runtime.Version()})
	if err == nil || !strings.Contains(err.Error(), "set GO_LICENSE_DIR") {
		t.Errorf("got %v, want an error that names the cure", err)
	}
}
