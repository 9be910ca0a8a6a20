// Package atomicfile writes files that appear whole or not at all.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
)

// File is a temporary file that takes its name on Commit.
type File struct {
	*os.File
	path     string // as the user gave it
	target   string // without links; empty when writing straight to a device
	replaces bool
	closed   bool
}

// Create begins a file. What is at path stays until Commit.
func Create(path string) (*File, error) { return CreateAs(path, TemporaryName()) }

// TemporaryName returns a random name for a hidden file.
func TemporaryName() string { return ".nave-" + rand.Text()[:10] + ".part" }

// CreateAs is Create with a temporary name, in the same folder, that must be free.
func CreateAs(path, temporaryName string) (*File, error) {
	f := &File{path: path, target: path}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		f.target = target
	}
	old, err := os.Stat(path)
	f.replaces = err == nil
	switch {
	case f.replaces && old.IsDir():
		return nil, fmt.Errorf("cannot write %s: it is a folder", path)
	case f.replaces && !old.Mode().IsRegular():
		// Renaming would put a file in the place of a device such as /dev/null.
		f.target = ""
		f.File, err = os.OpenFile(path, os.O_WRONLY, 0)
	default:
		temporary := filepath.Join(filepath.Dir(f.target), temporaryName)
		f.File, err = os.OpenFile(temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
		if err == nil && f.replaces {
			_ = f.Chmod(old.Mode().Perm()) // some file systems have no modes
		}
	}
	if err != nil {
		return nil, f.Explain(err)
	}
	return f, nil
}

// Explain returns err under the file's own name and not its temporary one.
func (f *File) Explain(err error) error {
	if err == nil {
		return nil
	}
	if inner := errors.Unwrap(err); inner != nil {
		err = inner
	}
	return fmt.Errorf("cannot write %s: %w", f.path, err)
}

// Commit closes the file and gives it its name.
func (f *File) Commit() (err error) {
	defer f.Discard()
	// Only a file that replaces another has something to lose in a power cut.
	if f.replaces && f.target != "" {
		err = f.Sync()
	}
	if err == nil {
		err = f.Close()
	}
	if err == nil && f.target != "" {
		err = os.Rename(f.Name(), f.target)
	}
	f.closed = err == nil
	return f.Explain(err)
}

// Discard drops the file. After Commit it does nothing.
func (f *File) Discard() {
	if f.closed {
		return
	}
	f.closed = true
	_ = f.Close()
	if f.target != "" {
		_ = os.Remove(f.Name())
	}
}

// WriteFile stores data at path.
func WriteFile(path string, data []byte) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if _, err := f.Write(data); err != nil {
		return f.Explain(err)
	}
	return f.Commit()
}
