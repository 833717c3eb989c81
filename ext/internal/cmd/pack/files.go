package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"time"
)

// file is a file in memory. Its name is a path within a package.
type file struct {
	name string
	data []byte
}

// packedTime is every packed file's time, so that the same library packs to the same bytes.
var packedTime = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// read returns a file from disk, named without its folder.
func read(path string) file { return file{name: filepath.Base(path), data: must(os.ReadFile(path))} }

// checksums returns a list that sha256sum -c reads.
func checksums(files ...file) file {
	list := file{name: "SHA256SUMS"}
	for _, f := range files {
		list.data = fmt.Appendf(list.data, "%x  %s\n", sha256.Sum256(f.data), f.name)
	}
	return list
}

// within moves files into a folder, whose name ends in a slash.
func within(folder string, files ...file) []file {
	for i := range files {
		files[i].name = folder + files[i].name
	}
	return files
}

func zipped(name string, files []file) file {
	var buffer bytes.Buffer
	w := zip.NewWriter(&buffer)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: packedTime}
		header.SetMode(0o644)
		entry := must(w.CreateHeader(header))
		must(entry.Write(f.data))
	}
	check(w.Close())
	return file{name: name, data: buffer.Bytes()}
}

func tarred(name string, files []file) file {
	var buffer bytes.Buffer
	packed := gzip.NewWriter(&buffer)
	w := tar.NewWriter(packed)
	for _, f := range files {
		check(w.WriteHeader(&tar.Header{Name: f.name, Size: int64(len(f.data)), Mode: 0o644, ModTime: packedTime}))
		must(w.Write(f.data))
	}
	check(w.Close())
	check(packed.Close())
	return file{name: name, data: buffer.Bytes()}
}
