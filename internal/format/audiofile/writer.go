package audiofile

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/nave/nave/internal/dsp/spectrum"
	"github.com/nave/nave/internal/sys/atomicfile"
)

// Encoding is how samples are stored.
type Encoding int

// The encodings. Integers get triangular dither and clip at full scale.
const (
	Float32 Encoding = iota
	PCM16
	PCM24
)

func (e Encoding) bytes() int { return [...]int{4, 2, 3}[e] }

// Format describes a file to write.
type Format struct {
	Rate, Channels int
	Encoding       Encoding
	BFormat        bool // mark it as Furse-Malham, for .amb
}

// Writer writes a WAV file, which turns into RF64 if it passes 4 GiB, or the W64
// or RF64 that its name asks for.
type Writer struct {
	format    Format
	container container
	file      *atomicfile.File
	written   int64 // bytes of samples
	buffer    []byte
	dither    rand.PCG
}

// Create begins a file. What is at path stays until Commit.
func Create(path string, f Format) (*Writer, error) {
	return CreateAs(path, atomicfile.TemporaryName(), f)
}

// CreateAs is Create for a file that is worth finding after a crash. Until Commit
// it has a name of the caller's choice, in the same folder.
func CreateAs(path, temporaryName string, f Format) (*Writer, error) {
	if err := checkShape(f.Rate, f.Channels); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	kind, err := containerOf(path)
	if err != nil {
		return nil, err
	}
	file, err := atomicfile.CreateAs(path, temporaryName)
	if err != nil {
		return nil, err
	}
	w := &Writer{format: f, container: kind, file: file, buffer: make([]byte, 256<<10)}
	// Until Commit the sizes say "to the end", so what a crash leaves can be read.
	if _, err := file.Write(f.header(kind, -1)); err != nil {
		file.Discard()
		return nil, file.Explain(err)
	}
	return w, nil
}

func (f Format) frameBytes() int { return f.Channels * f.Encoding.bytes() }

// Write appends frames: a slice of one length for each channel.
func (w *Writer) Write(planar [][]float32) error {
	stride := w.format.frameBytes()
	for start := 0; start < len(planar[0]); start += len(w.buffer) / stride {
		end := min(start+len(w.buffer)/stride, len(planar[0]))
		raw := w.buffer[:(end-start)*stride]
		if w.format.Encoding == Float32 {
			interleave(raw, planar, start, end)
		} else {
			w.quantise(raw, planar, start, end)
		}
		n, err := w.file.Write(raw)
		w.written += int64(n)
		if err != nil {
			return w.file.Explain(err)
		}
	}
	return nil
}

// WriteSilence appends one frame of zeros or more. It seeks over them: the system fills
// such a hole with zeros, and on most file systems that takes none of the disk's time.
func (w *Writer) WriteSilence(frames int64) error {
	size := frames * int64(w.format.frameBytes())
	if _, err := w.file.Seek(size-1, io.SeekCurrent); err != nil {
		return w.file.Explain(err)
	}
	if _, err := w.file.Write([]byte{0}); err != nil {
		return w.file.Explain(err)
	}
	w.written += size
	return nil
}

// interleave takes four channels at a time, which quarters the passes over raw.
func interleave(raw []byte, planar [][]float32, start, end int) {
	le := binary.LittleEndian
	stride := 4 * len(planar)
	c := 0
	for ; c+4 <= len(planar); c += 4 {
		p, q := planar[c][start:end], planar[c+1][start:end]
		r, s := planar[c+2][start:end], planar[c+3][start:end]
		for n := range p {
			to := (*[16]byte)(raw[n*stride+4*c:])
			le.PutUint32(to[0:], math.Float32bits(p[n]))
			le.PutUint32(to[4:], math.Float32bits(q[n]))
			le.PutUint32(to[8:], math.Float32bits(r[n]))
			le.PutUint32(to[12:], math.Float32bits(s[n]))
		}
	}
	for ; c < len(planar); c++ {
		for n, v := range planar[c][start:end] {
			le.PutUint32(raw[n*stride+4*c:], math.Float32bits(v))
		}
	}
}

// quantise goes frame by frame, so that the dither does not depend on how the
// frames are cut into calls. Digital silence stays silent.
func (w *Writer) quantise(raw []byte, planar [][]float32, start, end int) {
	size := w.format.Encoding.bytes()
	fullScale := math.Ldexp(1, 8*size-1)
	for n := start; n < end; n++ {
		for _, channel := range planar {
			random := w.dither.Uint64()
			step := int32(0)
			if v := float64(channel[n]); v > 0 || v < 0 {
				noise := (float64(uint32(random)) - float64(random>>32)) * 0x1p-32
				step = int32(min(max(math.Floor(v*fullScale+noise+0.5), -fullScale), fullScale-1))
			}
			for i := range size {
				raw[i] = byte(step >> (8 * i))
			}
			raw = raw[size:]
		}
	}
}

// Commit finishes the file and gives it its name. After a failed Write it keeps
// the whole frames that did reach the disk.
func (w *Writer) Commit() error {
	defer w.file.Discard()
	size := w.written - w.written%int64(w.format.frameBytes())
	header := w.format.header(w.container, size)
	if padding := w.container.paddingBytes(size); size != w.written || padding > 0 {
		if err := w.file.Truncate(int64(len(header)) + size + padding); err != nil {
			return w.file.Explain(err)
		}
	}
	if _, err := w.file.WriteAt(header, 0); err != nil {
		return w.file.Explain(err)
	}
	return w.file.Commit()
}

// Discard drops the file. After Commit it does nothing.
func (w *Writer) Discard() { w.file.Discard() }

// WriteAll stores channels as 32-bit float. Shorter ones are filled up with zeros.
func WriteAll(path string, rate int, channels [][]float32) error {
	w, err := WriteUncommitted(path, rate, channels)
	if err != nil {
		return err
	}
	return w.Commit()
}

// WriteUncommitted is WriteAll for one of several files that must all be whole before any takes its place.
func WriteUncommitted(path string, rate int, channels [][]float32) (*Writer, error) {
	w, err := Create(path, Format{Rate: rate, Channels: len(channels)})
	if err != nil {
		return nil, err
	}
	frames := spectrum.Longest(channels)
	padded := make([][]float32, len(channels))
	for c, x := range channels {
		padded[c] = append(slices.Clip(x), make([]float32, frames-len(x))...)
	}
	if err := w.Write(padded); err != nil {
		w.Discard()
		return nil, err
	}
	return w, nil
}
