package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/mail"
	"path"
	"slices"
	"strings"
	"testing"
)

// sample returns the contents of packages for a system, and moves to where the wrappers can be read.
func sample(t *testing.T, system string) contents {
	t.Chdir("../../../..")
	return contents{
		library:  file{name: "fair.so", data: []byte("the library")},
		notices:  file{name: "NOTICES", data: []byte("the terms")},
		platform: platform{os: system, arch: "amd64", wheelTag: "manylinux_2_34_x86_64"},
	}
}

func unzip(f file) *zip.Reader {
	return must(zip.NewReader(bytes.NewReader(f.data), int64(len(f.data))))
}

func untar(f file) map[string][]byte {
	files := map[string][]byte{}
	r := tar.NewReader(must(gzip.NewReader(bytes.NewReader(f.data))))
	for {
		header, err := r.Next()
		if errors.Is(err, io.EOF) {
			return files
		}
		check(err)
		files[header.Name] = must(io.ReadAll(r))
	}
}

func TestWheelHasItsLicenceWhereItsMetadataSays(t *testing.T) {
	wheel := unzip(sample(t, "linux").wheel())
	name := must(fs.Glob(wheel, "*.dist-info/METADATA"))[0]
	metadata := must(mail.ReadMessage(must(wheel.Open(name)))).Header
	if got := metadata.Get("Metadata-Version"); got != "2.4" {
		t.Errorf("the metadata has version %s, but License-File needs 2.4", got)
	}
	terms, err := fs.ReadFile(wheel, path.Join(path.Dir(name), "licenses", metadata.Get("License-File")))
	if string(terms) != "the terms" {
		t.Errorf("the licence file holds %q: %v", terms, err)
	}
}

func TestWheelRecordsEveryFile(t *testing.T) {
	wheel := unzip(sample(t, "linux").wheel())
	name := must(fs.Glob(wheel, "*.dist-info/RECORD"))[0]
	lines := must(csv.NewReader(must(wheel.Open(name))).ReadAll())
	if len(lines) != len(wheel.File) {
		t.Fatalf("%d files, but the record is %v", len(wheel.File), lines)
	}
	for i, f := range wheel.File {
		data := must(fs.ReadFile(wheel, f.Name))
		sum := sha256.Sum256(data)
		want := []string{f.Name, "sha256=" + base64.RawURLEncoding.EncodeToString(sum[:]), fmt.Sprint(len(data))}
		if f.Name == name {
			want = []string{name, "", ""}
		}
		if !slices.Equal(lines[i], want) {
			t.Errorf("the record has %v, want %v", lines[i], want)
		}
	}
}

func TestNpmManifestSaysWhereItRuns(t *testing.T) {
	for system, want := range map[string]string{
		"linux":   "{[linux] [x64] [glibc]}",
		"darwin":  "{[darwin] [x64] []}",
		"windows": "{[win32] [x64] []}",
	} {
		t.Run(system, func(t *testing.T) {
			files := untar(sample(t, system).npm())
			var manifest struct{ OS, CPU, Libc []string }
			check(json.Unmarshal(files["package/package.json"], &manifest))
			if got := fmt.Sprint(manifest); got != want {
				t.Errorf("the systems, processors and C libraries are %s, want %s", got, want)
			}
			if got := string(files["package/NOTICES"]); got != "the terms" {
				t.Errorf("the notices are %q", got)
			}
		})
	}
}

func TestArchiveListsItsChecksums(t *testing.T) {
	files := untar(sample(t, "linux").archive())
	for _, name := range []string{"fair.so", "NOTICES"} {
		want := fmt.Sprintf("%x  %s\n", sha256.Sum256(files[name]), name)
		if !strings.Contains(string(files["SHA256SUMS"]), want) {
			t.Errorf("the checksums lack %q:\n%s", want, files["SHA256SUMS"])
		}
	}
}
