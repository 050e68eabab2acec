package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"time"
)

// A file is a member of an archive.
type file struct {
	path    string
	mode    fs.FileMode
	content []byte
}

// modified is the time of every member, so that an archive does not depend on when it is built.
var modified = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

// pack returns the name and content of the kind of archive that is usual on
// goos. It unpacks into one folder.
func pack(folder, goos string, program []byte, files []file) (string, []byte, error) {
	name, extension, write := "neojoin", ".tar.gz", writeTarGz
	if goos == "windows" {
		name, extension, write = "neojoin.exe", ".zip", writeZip
	}
	members := append([]file{{name, 0o755, program}}, files...)
	for i := range members {
		members[i].path = folder + "/" + members[i].path
	}
	var archive bytes.Buffer
	err := write(&archive, members)
	return folder + extension, archive.Bytes(), err
}

func writeTarGz(w io.Writer, files []file) error {
	compressed := gzip.NewWriter(w)
	archive := tar.NewWriter(compressed)
	for _, f := range files {
		header := &tar.Header{Name: f.path, Mode: int64(f.mode), Size: int64(len(f.content)), ModTime: modified}
		if err := archive.WriteHeader(header); err != nil {
			return err
		}
		if _, err := archive.Write(f.content); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}

func writeZip(w io.Writer, files []file) error {
	archive := zip.NewWriter(w)
	for _, f := range files {
		header := &zip.FileHeader{Name: f.path, Method: zip.Deflate, Modified: modified}
		header.SetMode(f.mode)
		member, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := member.Write(f.content); err != nil {
			return err
		}
	}
	return archive.Close()
}
