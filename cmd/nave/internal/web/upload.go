package web

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime/multipart"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode"

	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/rir"
)

const (
	maxUploadBytes = 256 << 20
	maxUploadFiles = 16
)

// upload is a form with audio files and what the user knows of them.
type upload struct {
	dir    string // holds the files, and nothing else
	paths  []string
	names  []string // what the user calls each file
	fields map[string]string
}

// receiveUpload stores a form's files in a hidden folder within parent, or among the temporary files if that is empty.
func receiveUpload(r *http.Request, parent string, limitBytes int64) (*upload, error) {
	if r.ContentLength > limitBytes {
		return nil, &http.MaxBytesError{Limit: limitBytes}
	}
	r.Body = http.MaxBytesReader(nil, r.Body, limitBytes)
	form, err := r.MultipartReader()
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(parent, ".nave-upload-")
	if err != nil {
		return nil, err
	}
	u := &upload{dir: dir, fields: map[string]string{}}
	if err := u.read(form); err != nil {
		u.remove()
		return nil, err
	}
	return u, nil
}

func (u *upload) read(form *multipart.Reader) error {
	for {
		part, err := form.NextPart()
		switch {
		case errors.Is(err, io.EOF) && len(u.paths) > 0:
			return nil
		case errors.Is(err, io.EOF):
			return errors.New("the upload has no file")
		case err != nil:
			return err
		case len(u.paths) == maxUploadFiles && part.FileName() != "" || len(u.fields) > maxUploadFiles:
			return fmt.Errorf("a room is made of %d files at most", maxUploadFiles)
		case part.FileName() == "":
			text, _ := io.ReadAll(io.LimitReader(part, 200)) // a failure shows in the next part
			u.fields[part.FormName()] = string(text)
			continue
		}
		path := filepath.Join(u.dir, fmt.Sprintf("%02d.%s", len(u.paths), plainName(filepath.Ext(part.FileName()))))
		if err := writeFile(path, part); err != nil {
			return err
		}
		u.paths = append(u.paths, path)
		u.names = append(u.names, part.FileName())
	}
}

func (u *upload) remove() { _ = os.RemoveAll(u.dir) }

// withUsersNames turns the files' paths in a text back into the names that the user knows.
func (u *upload) withUsersNames(text string) string {
	var pairs []string
	for i, path := range u.paths {
		pairs = append(pairs, path, u.names[i])
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

func (u *upload) inUsersNames(err error) error {
	return rewordedError{u.withUsersNames(err.Error()), err}
}

// rewordedError keeps its cause, by whose kind the page may offer more than a message.
type rewordedError struct {
	text  string
	cause error
}

func (e rewordedError) Error() string { return e.text }

func (e rewordedError) Unwrap() error { return e.cause }

// importRoom makes a room of uploaded responses, in a new folder beside the scene, and plays it.
func (s *Server) importRoom(r *http.Request) (report rir.Report, err error) {
	received, err := receiveUpload(r, "", maxUploadBytes)
	if err != nil {
		return report, err
	}
	defer received.remove()
	room, report, err := received.room()
	if err != nil {
		return report, received.inUsersNames(err)
	}
	report.Notes = pageAdvice.AddAll(report.Notes)
	for i, warning := range report.Warnings {
		report.Warnings[i] = pageAdvice.Add(received.withUsersNames(warning))
	}
	current, _ := s.hub.Scene()
	folder, err := freename.Folder(current.Resolve("room-" + plainName(room.Name)))
	if err != nil {
		return report, err
	}
	if err := room.Save(folder); err != nil {
		_ = os.Remove(folder) // it is empty
		return report, err
	}
	s.hub.Tell("imported the room to %s", folder)
	return report, s.useRoom(filepath.Base(folder))
}

func writeFile(path string, content io.Reader) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return cmp.Or(err, file.Close())
}

func (u *upload) room() (*rir.Room, rir.Report, error) {
	o := rir.ImportOptions{
		Name:   cmp.Or(u.fields["name"], strings.TrimSuffix(u.names[0], filepath.Ext(u.names[0]))),
		Credit: u.fields["credit"],
		Force:  u.fields["force"] != "",
	}
	lengths := map[string]*float64{
		"width":    &o.Size.X,
		"depth":    &o.Size.Y,
		"height":   &o.Size.Z,
		"distance": &o.DistanceM,
	}
	for field, metres := range lengths {
		var err error
		*metres, err = strconv.ParseFloat(cmp.Or(u.fields[field], "0"), 64)
		if err != nil {
			return nil, rir.Report{}, fmt.Errorf("the %s %q is not a number of metres", field, u.fields[field])
		}
	}
	recording, err := rir.ReadRecording(u.paths...)
	if err != nil {
		return nil, rir.Report{}, err
	}
	recording.Format = cmp.Or(rir.Format(u.fields["format"]), recording.Format)
	return rir.Import(recording, o)
}

// plainName keeps of a name what every file system takes.
func plainName(name string) string {
	separates := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	words := strings.FieldsFunc(strings.ToLower(name), separates)
	return cmp.Or(fmt.Sprintf("%.40s", strings.Join(words, "-")), "imported")
}
