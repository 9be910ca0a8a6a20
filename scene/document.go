package scene

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/nave/nave/internal/format/textfile"
	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/internal/sys/freename"
)

// Document is a scene together with the text that it was read from, so that it
// can be saved with its comments, order and spelling. It never changes.
type Document struct {
	path    string
	file    textfile.File // its Text is empty for a scene that has no TOML yet
	written *Scene        // as the text has it, from the file's folder
	dir     string        // from which Scene leads to the files
}

// Open is Load for a scene that will be saved again.
func Open(path string) (*Document, []string, error) { return open(path, true) }

func open(path string, findFiles bool) (d *Document, warnings []string, err error) {
	if path == "" {
		return nil, nil, errNoName
	}
	if _, err := os.Stat(filepath.Join(path, roomFile)); err == nil {
		return nil, nil, errRoom(path)
	}
	file, err := textfile.Load(path)
	if err != nil {
		if layoutGenerator.MatchString(path) {
			err = errLayout(path)
		}
		return nil, nil, err
	}
	s, warnings, err := parse(path, file.Text, findFiles)
	if err != nil {
		return nil, nil, orLayout(path, err)
	}
	s.Dir = filepath.Dir(path)
	warnings = append(file.Warnings, warnings...)
	if isXML(file.Text) {
		file = textfile.File{}
	}
	return &Document{path: path, file: file, written: s, dir: s.Dir}, warnings, nil
}

// NewDocument returns the document of a scene that has no file yet.
func NewDocument(s *Scene, path string) *Document {
	return &Document{path: path, written: s.Clone(), dir: s.Dir}
}

// Path returns the name of the document's file.
func (d *Document) Path() string { return d.path }

// Text returns the file's text, as UTF-8 with plain line ends.
func (d *Document) Text() string { return d.file.Text }

// Scene returns a copy of what the document holds.
func (d *Document) Scene() *Scene {
	s := d.written.relativeTo(d.dir).Clone()
	s.Dir = d.dir
	return s
}

// Following returns the document as a later version of another. Its sources, groups
// and cues have their earlier IDs, as far as they can be recognised, and new ones
// get IDs that neither the earlier document nor inUse has given out.
func (d *Document) Following(earlier *Document, inUse *Scene) *Document {
	next := &Document{path: d.path, file: d.file, written: d.written.Clone(), dir: earlier.dir}
	next.written.adoptIDs(earlier.written.relativeTo(d.written.Dir), inUse.highestID())
	return next
}

// Save writes s, which stems from the document's Scene, as the document's text with
// only the changed lines changed. Otherwise it is as Scene.Save. It returns the
// document that the file now holds.
//
// The new text is read back before it replaces the file. If it does not give s,
// the scene is written afresh, and backup names a copy of the text that it had.
func (d *Document) Save(s *Scene, path string) (saved *Document, backup string, err error) {
	if err := s.checkSave(path); err != nil {
		return nil, "", err
	}
	saved = &Document{path: path, file: d.file, written: s.relativeTo(filepath.Dir(path)).Clone(), dir: s.Dir}
	saved.written.Dir = filepath.Dir(path)
	if d.file.Text == "" || saved.takeText(d.rewritten(saved.written)) != nil {
		if err := saved.takeText(saved.written.encode(), nil); err != nil {
			return nil, "", fmt.Errorf("%s: not saved: %w", path, err)
		}
		if d.file.Text != "" && path == d.path {
			backup = freename.File(path + ".bak")
			if err := atomicfile.WriteFile(backup, d.file.Encode(d.file.Text)); err != nil {
				return nil, "", err
			}
		}
	}
	data := d.file.Encode(saved.file.Text)
	if len(data) > textfile.MaxBytes {
		return nil, "", errTooLarge(path)
	}
	return saved, backup, atomicfile.WriteFile(path, data)
}

func errTooLarge(path string) error {
	return fmt.Errorf("%s: not saved: the paths make the scene larger than the limit of %d MiB for text files",
		path, textfile.MaxBytes>>20)
}

func (d *Document) rewritten(wanted *Scene) (string, error) {
	return rewrite(d.path, d.file.Text, d.written, wanted)
}

// takeText makes text the document's, if it reads back as the document's scene.
func (d *Document) takeText(text string, err error) error {
	if err != nil {
		return err
	}
	got, _, err := parse(d.path, text, false)
	if err != nil {
		return err
	}
	if !got.Equal(d.written) {
		return errors.New("the text does not read back as the scene")
	}
	// A cue's settings keep the order of the text, on which the next rewriting relies.
	for i := range got.Cues {
		for k, setting := range got.Cues[i].Set {
			switch p, index := got.locate(setting); {
			case p.PerSource():
				got.Cues[i].Set[k].Target = d.written.Sources[index].ID
			case p.PerGroup():
				got.Cues[i].Set[k].Target = d.written.Groups[index].ID
			}
		}
		d.written.Cues[i].Set = got.Cues[i].Set
	}
	d.file.Text = text
	return nil
}

func (s *Scene) checkSave(path string) error {
	if path == "" {
		return errNoName
	}
	if strings.EqualFold(filepath.Ext(path), ".asd") {
		return errWriteSSR(path)
	}
	if err := s.Validate(); err != nil {
		return fmt.Errorf("%s: not saved: %w", path, err)
	}
	return atomicfile.CheckDistinct(path, s.Files()...)
}
