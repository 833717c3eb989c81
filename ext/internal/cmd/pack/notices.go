package main

import (
	"debug/buildinfo"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// legalName matches the names of files, and of folders of files, that hold terms of use.
var legalName = regexp.MustCompile(
	`(?i)^(third[-_]party[-_])?(licen[cs]es?|copying|copyright|notices?|patents)([-_][\w-]+)?(\.txt|\.md)?$`)

// notices returns the licences of the code that is compiled into the library,
// which require that they travel with it. It fails if one cannot be found.
func notices(info *buildinfo.BuildInfo) (file, error) {
	text := []byte("The library includes the code that is named below, under these terms.\n\n")
	text, err := appendTerms(text, "Go's runtime and standard library, "+info.GoVersion, goFolders(info.GoVersion)...)
	if err != nil {
		return file{}, fmt.Errorf("%w: set GO_LICENSE_DIR to the folder that has it", err)
	}
	for _, module := range info.Deps {
		folder := askGo("list", "-m", "-f", "{{.Dir}}", module.Path)
		text, err = appendTerms(text, module.Path+" "+module.Version, folder)
		if err != nil {
			return file{}, err
		}
	}
	return file{name: "NOTICES", data: text}, nil
}

// appendTerms appends the terms of the named code, from the first of the folders that has any.
func appendTerms(text []byte, name string, folders ...string) ([]byte, error) {
	for _, folder := range folders {
		terms, err := legalTexts(folder)
		if err != nil {
			return nil, err
		}
		for _, f := range terms {
			text = fmt.Appendf(text, "==== %s: %s\n\n%s\n", name, f.name, f.data)
		}
		if terms != nil {
			return text, nil
		}
	}
	return nil, fmt.Errorf("the library includes %s, but no licence is in %s", name, strings.Join(folders, ", "))
}

// goFolders returns where a Go's licence may be: systems' packages move it out of GOROOT.
func goFolders(version string) []string {
	if folder := os.Getenv("GO_LICENSE_DIR"); folder != "" {
		return []string{folder}
	}
	root := askGo("env", "GOROOT")
	release := regexp.MustCompile(`\d+\.\d+`).FindString(version)
	folders := []string{
		root,
		"/usr/share/doc/golang-" + release + "-go",
		"/usr/share/licenses/go",
		"/usr/share/licenses/golang",
	}
	if filepath.Base(root) == "libexec" { // as in Homebrew
		folders = slices.Insert(folders, 1, filepath.Dir(root))
	}
	return folders
}

// askGo returns what the go command prints.
func askGo(arguments ...string) string {
	return strings.TrimSpace(string(must(exec.Command("go", arguments...).Output())))
}

// legalTexts returns the terms at the top of a folder, which need not exist.
func legalTexts(folder string) (texts []file, err error) {
	tree := os.DirFS(folder)
	names, _ := fs.Glob(tree, "*") // which fails only for a bad pattern
	for _, name := range names {
		if !legalName.MatchString(name) {
			continue
		}
		err := fs.WalkDir(tree, name, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			data, err := fs.ReadFile(tree, path)
			texts = append(texts, file{name: path, data: data})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return texts, nil
}
