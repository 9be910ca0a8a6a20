package measurements

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/format/textfile"
	"github.com/nave/nave/rir"
)

const publicCopies = "https://raw.githubusercontent.com/"

// FetchOptions say where a room's files come from.
type FetchOptions struct {
	// From is a folder that holds the files, itself or one folder
	// down. If it is set, nothing is downloaded.
	From string
	// Mirror is the address of a folder that holds the files, in place of the
	// pinned public copy.
	Mirror string
	// Progress, if set, is written every byte as it arrives.
	Progress io.Writer
	// Importing, if set, hears how far the import has come.
	Importing rir.Progress
}

// Fetch gets a room's files, checks them against their checksums and imports them.
func (e Entry) Fetch(ctx context.Context, o FetchOptions) (*rir.Room, rir.Report, error) {
	scratch, err := os.MkdirTemp("", "nave-room-")
	if err != nil {
		return nil, rir.Report{}, err
	}
	defer os.RemoveAll(scratch)
	var paths []string
	for _, f := range e.files {
		paths = append(paths, filepath.Join(scratch, f.name))
		if err := e.fetch(ctx, f, paths[len(paths)-1], o); err != nil {
			return nil, rir.Report{}, err
		}
	}
	rec, err := rir.ReadRecording(paths...)
	if err != nil {
		return nil, rir.Report{}, err
	}
	rec.Format = rir.FuMa
	room, report, err := rir.Import(rec, rir.ImportOptions{
		Name: e.Title, Credit: e.Credit + ". " + e.Licence,
		Size: e.Size, DistanceM: e.DistanceM, TurnDeg: e.turnDeg, Progress: o.Importing,
	})
	report.SizeEstimated = e.SizeEstimated
	if e.SizeEstimated {
		report.Notes = append(report.Notes, "the catalogue's size is an estimate")
	}
	if e.DistanceEstimated && !report.DistanceEstimated {
		report.DistanceEstimated = true
		report.Notes = append(report.Notes, "the catalogue's distance is an estimate")
	}
	return room, report, err
}

func (e Entry) fetch(ctx context.Context, f file, to string, o FetchOptions) error {
	ctx, cancel := context.WithTimeout(ctx, 15*time.Minute)
	defer cancel()
	source, origin, err := e.open(ctx, f, o)
	if err != nil {
		return err
	}
	defer source.Close()
	// One byte too many is enough to know that it is the wrong file.
	content, err := io.ReadAll(io.TeeReader(io.LimitReader(source, f.bytes+1), cmp.Or(o.Progress, io.Discard)))
	switch sum := sha256.Sum256(content); {
	case err != nil && !errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s: %w", origin, err)
	case int64(len(content)) < f.bytes:
		return fmt.Errorf("%s is cut short: %d of %d bytes", origin, len(content), f.bytes)
	case hex.EncodeToString(sum[:]) != f.sha256:
		return fmt.Errorf("%s is not the catalogue's file: its SHA-256 checksum is not %s", origin, f.sha256)
	}
	return os.WriteFile(to, content, 0o600)
}

func (e Entry) open(ctx context.Context, f file, o FetchOptions) (_ io.ReadCloser, origin string, err error) {
	if o.From != "" {
		// Archives keep their files a folder or two down.
		folders := []string{"", e.Name, "b-format"}
		entries, _ := os.ReadDir(o.From)
		for _, entry := range entries {
			folders = append(folders, entry.Name(), filepath.Join(entry.Name(), "b-format"))
		}
		for _, folder := range folders {
			if local, err := os.Open(textfile.Resolve(o.From, filepath.Join(folder, f.name))); err == nil {
				return local, local.Name(), nil
			}
		}
		return nil, "", fmt.Errorf("%s has no %s", o.From, f.name)
	}
	origin = strings.TrimSuffix(cmp.Or(o.Mirror, publicCopies+e.folder), "/") + "/" + url.PathEscape(f.name)
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, origin, nil)
	if err != nil {
		return nil, "", err
	}
	response, err := http.DefaultClient.Do(request)
	if err == nil && response.StatusCode != http.StatusOK {
		_ = response.Body.Close()
		err = fmt.Errorf("%s: %s", origin, response.Status)
	}
	if err != nil {
		return nil, "", finding.DownloadFailed.Err(err)
	}
	return response.Body, origin, nil
}
