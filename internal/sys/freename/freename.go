// Package freename numbers a name that is taken.
package freename

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// First returns stem+ending, or if that is taken, the first free one with the
// separator and a number from 2 between the two.
func First(stem, separator, ending string, taken func(name string) bool) string {
	if !taken(stem + ending) {
		return stem + ending
	}
	return Numbered(stem+separator, 2, ending, taken)
}

// Numbered returns the first free name that has a number, from n on, between stem and ending.
func Numbered(stem string, n int, ending string, taken func(name string) bool) string {
	for taken(fmt.Sprint(stem, n, ending)) {
		n++
	}
	return fmt.Sprint(stem, n, ending)
}

// File returns a path at which there is nothing yet: take.wav, or else take-2.wav.
func File(path string) string {
	extension := filepath.Ext(path)
	return First(strings.TrimSuffix(path, extension), "-", extension, func(name string) bool {
		_, err := os.Lstat(name)
		return err == nil
	})
}

// Folder makes a new folder: at path, or else at path-2. Two callers never get the same one.
func Folder(path string) (made string, err error) {
	made = First(path, "-", "", func(name string) bool {
		err = os.Mkdir(name, 0o755)
		return os.IsExist(err)
	})
	return made, err
}
