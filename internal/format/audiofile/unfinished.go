package audiofile

import (
	"bytes"
	"errors"
	"fmt"
	"os"
)

// Finish gives a float WAV file that a Writer has not committed its sizes, in place.
// Any other file that can be read stays as it is.
func Finish(path string) (err error) {
	r, err := Open(path)
	if err != nil {
		return err
	}
	format := Format{Rate: r.Rate, Channels: r.Channels}
	_ = r.Close()
	kind, err := containerOf(path)
	if err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	unfinished := format.header(kind, -1)
	header := make([]byte, len(unfinished))
	if n, _ := file.ReadAt(header, 0); !bytes.Equal(header[:n], unfinished) {
		return nil
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	size := info.Size() - int64(len(header))
	size -= size % int64(format.frameBytes())
	if err := file.Truncate(int64(len(header)) + size + kind.paddingBytes(size)); err != nil {
		return fmt.Errorf("cannot finish %s: %w", path, err)
	}
	_, err = file.WriteAt(format.header(kind, size), 0)
	return err
}
