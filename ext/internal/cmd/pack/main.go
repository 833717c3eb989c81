// Command pack puts a built library into an archive, a Python wheel and an npm
// package, beside it. Run it from the project's root, as make dist does.
package main

import (
	"crypto/sha256"
	"debug/buildinfo"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/sqlite-fair/sqlite-fair/ext/internal/version"
)

const summary = "A SQLite extension that finds the nearest ranking weights that meet a fairness rule"

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("usage: pack LIBRARY")
	}
	path := os.Args[1]
	info := must(buildinfo.ReadFile(path))
	library, legal, target := read(path, filepath.Base(path)), must(notices(info)), must(platformOf(path, info))
	packages := []file{archive(target, library, legal), wheel(target, library, legal), npm(target, library, legal)}
	for _, f := range append(packages, checksums(packages...)) {
		out := filepath.Join(filepath.Dir(path), f.name)
		check(os.WriteFile(out, f.data, 0o644))
		fmt.Println(out)
	}
}

func check(err error) {
	if err != nil {
		log.Fatal("pack: ", err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

// checksums returns a list that sha256sum -c reads.
func checksums(files ...file) file {
	list := file{name: "SHA256SUMS"}
	for _, f := range files {
		list.data = fmt.Appendf(list.data, "%x  %s\n", sha256.Sum256(f.data), f.name)
	}
	return list
}

func archive(p platform, library, legal file) file {
	name, files := fmt.Sprintf("sqlite-fair-%s-%s-%s", version.Number, p.os, p.arch), []file{library, legal, checksums(library, legal)}
	if p.os == "windows" {
		return zipped(name+".zip", files)
	}
	return tarred(name+".tar.gz", files)
}

func wheel(p platform, library, legal file) file {
	name, tag := "sqlite_fair-"+version.Number, "py3-none-"+p.wheelTag
	const source = "ext/packages/python/sqlite_fair/"
	files := within("sqlite_fair/", library, read(source+"__init__.py", "__init__.py"), read(source+"py.typed", "py.typed"))
	files = append(files, within(name+".dist-info/", legal,
		file{"METADATA", fmt.Appendf(nil, "Metadata-Version: 2.1\nName: sqlite-fair\nVersion: %s\nSummary: %s\nRequires-Python: >=3.9\nLicense-File: %s\n",
			version.Number, summary, legal.name)},
		file{"WHEEL", fmt.Appendf(nil, "Wheel-Version: 1.0\nGenerator: sqlite-fair\nRoot-Is-Purelib: false\nTag: %s\n", tag)})...)
	record := file{name: name + ".dist-info/RECORD"}
	for _, f := range files {
		hash := sha256.Sum256(f.data)
		record.data = fmt.Appendf(record.data, "%s,sha256=%s,%d\n", f.name, base64.RawURLEncoding.EncodeToString(hash[:]), len(f.data))
	}
	record.data = append(record.data, record.name+",,\n"...)
	return zipped(name+"-"+tag+".whl", append(files, record))
}

func npm(p platform, library, legal file) file {
	system, cpu := rename(p.os, "windows", "win32"), rename(p.arch, "amd64", "x64")
	manifest := must(json.MarshalIndent(map[string]any{
		"name": "sqlite-fair", "version": version.Number, "description": summary,
		"main": "index.js", "types": "index.d.ts", "os": []string{system}, "cpu": []string{cpu},
	}, "", "  "))
	const source = "ext/packages/npm/"
	return tarred(fmt.Sprintf("sqlite-fair-%s-npm-%s-%s.tgz", version.Number, system, cpu), within("package/",
		file{"package.json", manifest}, read(source+"index.js", "index.js"), read(source+"index.d.ts", "index.d.ts"), library, legal))
}
