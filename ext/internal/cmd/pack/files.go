package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"os"
	"time"
)

type file struct {
	name string
	data []byte
}

// stamp is every packed file's time, so that the same library packs to the same bytes.
var stamp = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

func read(path, name string) file { return file{name, must(os.ReadFile(path))} }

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
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: stamp}
		header.SetMode(0o644)
		must(must(w.CreateHeader(header)).Write(f.data))
	}
	check(w.Close())
	return file{name, buffer.Bytes()}
}

func tarred(name string, files []file) file {
	var buffer bytes.Buffer
	packed := gzip.NewWriter(&buffer)
	w := tar.NewWriter(packed)
	for _, f := range files {
		check(w.WriteHeader(&tar.Header{Name: f.name, Size: int64(len(f.data)), Mode: 0o644, ModTime: stamp}))
		must(w.Write(f.data))
	}
	check(w.Close())
	check(packed.Close())
	return file{name, buffer.Bytes()}
}
