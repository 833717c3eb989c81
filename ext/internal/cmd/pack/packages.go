package main

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/sqlite-fair/sqlite-fair/sql"
)

const summary = "A SQLite extension that finds the nearest ranking weights that meet a fairness rule"

// contents is what every package holds, and where it runs.
type contents struct {
	library, notices file
	platform
}

// archive returns the library for any host, in the usual kind of archive for its system.
func (c contents) archive() file {
	name := fmt.Sprintf("sqlite-fair-%s-%s-%s", sql.Version, c.os, c.arch)
	files := []file{c.library, c.notices, checksums(c.library, c.notices)}
	if c.os == "windows" {
		return zipped(name+".zip", files)
	}
	return tarred(name+".tar.gz", files)
}

// Version 2.4 of the metadata is the first with License-File. It looks for that file in the folder "licenses".
const coreMetadata = `Metadata-Version: 2.4
Name: sqlite-fair
Version: %s
Summary: %s
Requires-Python: >=3.9
License-File: %s
`

const wheelMetadata = `Wheel-Version: 1.0
Generator: sqlite-fair
Root-Is-Purelib: false
Tag: %s
`

// wheel returns the package for Python.
func (c contents) wheel() file {
	const source = "ext/packages/python/sqlite_fair/"
	name := "sqlite_fair-" + sql.Version
	tag := "py3-none-" + c.wheelTag
	info := name + ".dist-info/"
	files := slices.Concat(
		within("sqlite_fair/", c.library, read(source+"__init__.py"), read(source+"py.typed")),
		within(info+"licenses/", c.notices),
		within(info,
			file{name: "METADATA", data: fmt.Appendf(nil, coreMetadata, sql.Version, summary, c.notices.name)},
			file{name: "WHEEL", data: fmt.Appendf(nil, wheelMetadata, tag)}),
	)
	files = append(files, wheelRecord(info+"RECORD", files))
	return zipped(name+"-"+tag+".whl", files)
}

// wheelRecord returns the list of a wheel's files, with their hashes and sizes. It lists itself last, with neither.
func wheelRecord(name string, files []file) file {
	var list []byte
	for _, f := range files {
		sum := sha256.Sum256(f.data)
		hash := base64.RawURLEncoding.EncodeToString(sum[:])
		list = fmt.Appendf(list, "%s,sha256=%s,%d\n", f.name, hash, len(f.data))
	}
	return file{name: name, data: fmt.Appendf(list, "%s,,\n", name)}
}

// npm returns the package for Node.js.
func (c contents) npm() file {
	const source = "ext/packages/npm/"
	system := rename(c.os, "windows", "win32")
	cpu := rename(c.arch, "amd64", "x64")
	fields := map[string]any{
		"name":        "sqlite-fair",
		"version":     sql.Version,
		"description": summary,
		"main":        "index.js",
		"types":       "index.d.ts",
		"os":          []string{system},
		"cpu":         []string{cpu},
	}
	if c.os == "linux" { // on any other system, npm refuses a package that names a libc
		fields["libc"] = []string{"glibc"}
	}
	manifest := file{name: "package.json", data: must(json.MarshalIndent(fields, "", "  "))}
	files := within("package/", manifest, read(source+"index.js"), read(source+"index.d.ts"), c.library, c.notices)
	return tarred(fmt.Sprintf("sqlite-fair-%s-npm-%s-%s.tgz", sql.Version, system, cpu), files)
}
