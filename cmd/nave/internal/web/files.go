package web

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/nave/nave/internal/format/textfile"
	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/spatial/layouts"
)

// maxFileBytes bounds a file that is to be played, which may be a whole piece in many channels.
const maxFileBytes = 8 << 30

// storedFile is what has become of a dropped file.
type storedFile struct {
	judgement
	// File is its name in the scene's folder. It is empty if the file was not kept.
	File string `json:"file"`
}

// storeFile keeps an uploaded file in the scene's folder if it is for playing, or if the form has "force".
func (s *Server) storeFile(r *http.Request) (stored storedFile, err error) {
	current, _ := s.hub.Scene()
	dir := filepath.Clean(current.Dir)
	received, err := receiveUpload(r, dir, maxFileBytes)
	if err != nil {
		return stored, err
	}
	defer received.remove()
	if len(received.paths) > 1 {
		return stored, errors.New("send one file at a time")
	}
	judged, plays, err := judgeFile(received.paths[0])
	if err != nil {
		return stored, received.inUsersNames(err)
	}
	stored.judgement = judged
	if plays || received.fields["force"] != "" {
		stored.File, err = moveInto(dir, received.paths[0], portableName(received.names[0]))
	}
	return stored, err
}

// storedLayout is a layout file in the scene's folder.
type storedLayout struct {
	File     string   `json:"file"`
	Warnings []string `json:"warnings"`
}

// storeLayout keeps an uploaded file in the scene's folder if it can be read as a layout.
func (s *Server) storeLayout(r *http.Request) (stored storedLayout, err error) {
	current, _ := s.hub.Scene()
	dir := filepath.Clean(current.Dir)
	received, err := receiveUpload(r, dir, textfile.MaxBytes)
	if err != nil {
		return stored, err
	}
	defer received.remove()
	_, warnings, err := layouts.Open(received.paths[0], "")
	if err != nil {
		return stored, received.inUsersNames(err)
	}
	for _, warning := range warnings {
		stored.Warnings = append(stored.Warnings, received.withUsersNames(warning))
	}
	stored.File, err = moveInto(dir, received.paths[0], portableName(received.names[0]))
	return stored, err
}

// moveInto moves a file into a folder, and returns its name there. It replaces
// nothing: the name gets a number, unless the file that has it is the same.
func moveInto(dir, path, name string) (string, error) {
	extension := filepath.Ext(name)
	name = freename.First(strings.TrimSuffix(name, extension), "-", extension, func(name string) bool {
		_, err := os.Lstat(filepath.Join(dir, name))
		return err == nil && !sameContent(path, filepath.Join(dir, name))
	})
	if _, err := os.Lstat(filepath.Join(dir, name)); !errors.Is(err, os.ErrNotExist) {
		return name, err
	}
	return name, os.Rename(path, filepath.Join(dir, name))
}

func sameContent(a, b string) bool {
	infoA, errA := os.Lstat(a)
	infoB, errB := os.Lstat(b)
	if errA != nil || errB != nil || !infoB.Mode().IsRegular() || infoA.Size() != infoB.Size() {
		return false
	}
	sumA, errA := checksum(a)
	sumB, errB := checksum(b)
	return errA == nil && errB == nil && bytes.Equal(sumA, sumB)
}

func checksum(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	return hash.Sum(nil), err
}

// portableName keeps a file's name as far as every file system takes it, and does not let it be hidden.
func portableName(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '-'
		}
		return r
	}, name)
	extension := filepath.Ext(name)
	stem := strings.Trim(strings.TrimSuffix(name, extension), ". ")
	return fmt.Sprintf("%.56s%.7s", cmp.Or(stem, "audio"), strings.TrimRight(extension, ". "))
}
