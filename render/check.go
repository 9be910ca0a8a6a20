package render

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/nave/nave/internal/sys/atomicfile"
	"github.com/nave/nave/scene"
)

// NameError reports a file name whose extension promises something else than
// would be written.
type NameError struct{ Path, Reason string }

func (e *NameError) Error() string { return e.Path + ": " + e.Reason }

func (j *job) checkOptions() error {
	_, knownEncoding := encodings[j.Encoding]
	peak := j.NormalizeDB.Or(0)
	switch {
	case j.path == "":
		return errors.New("render: the output has no name")
	case j.Engine.Live:
		return errors.New("render: Options.Engine.Live is set, and a live engine has no end")
	case !knownEncoding:
		return fmt.Errorf("render: Options.Encoding is %d; want Float32, PCM16 or PCM24", j.Encoding)
	case j.Block < 0 || j.Block > MaxBlock:
		return fmt.Errorf("render: Options.Block is %d; want 0 to %d samples", j.Block, MaxBlock)
	case !(-100 <= peak && peak <= 0):
		return fmt.Errorf("render: Options.NormalizeDB is %g; want -100 to 0 dBFS", peak)
	}
	return nil
}

func extension(path string) string { return strings.ToLower(filepath.Ext(path)) }

// fitNames refuses the names of other formats, and makes the scene give what a
// .amb or .fmh file is defined to hold.
func (j *job) fitNames() error {
	notWAV := []string{".flac", ".mp3", ".ogg", ".opus", ".m4a", ".aif", ".aiff", ".caf", ".toml"}
	for _, path := range []string{j.path, j.Walls} {
		if ext := extension(path); slices.Contains(notWAV, ext) {
			return &NameError{path, "nave writes WAV, not " + ext + "; write a .wav and convert it with sox or ffmpeg"}
		}
	}
	ext := extension(j.path)
	if ext != ".amb" && ext != ".fmh" {
		return nil
	}
	out := &j.scene.Output
	if out.Renderer != scene.Ambisonics || out.Decode || j.Engine.Outputs != nil {
		const advice = "use the renderer ambisonics, or write a .wav"
		return &NameError{j.path, "a " + ext + " file holds all channels of an Ambisonic signal; " + advice}
	}
	if out.Format != scene.FuMa {
		j.warn(ext + " files are always Furse-Malham, so this one is too; write a .wav for AmbiX")
		out.Format = scene.FuMa
	}
	if ext == ".fmh" && out.Order != 2 {
		j.warn(".fmh files are always second order, so this one is too")
		out.Order = 2
	}
	j.bFormat = ext == ".amb"
	return nil
}

// checkFiles refuses a job that has nothing to play or would write over an input.
func (j *job) checkFiles() error {
	if !namesAudio(j.scene) {
		return fmt.Errorf("%s: no source has a file, so there is nothing to render; JACK inputs play with 'nave live'",
			cmp.Or(j.SceneFile, "the scene"))
	}
	for i, src := range j.scene.Sources {
		if src.Input != 0 {
			j.warn(fmt.Sprintf("source %d %q is a JACK input, and is silent in a file", i+1, src.Name))
		}
	}
	j.warnOfSilenced()
	inputs := append(j.scene.Files(), j.SceneFile)
	if err := atomicfile.CheckDistinct(j.path, inputs...); err != nil {
		return err
	}
	return atomicfile.CheckDistinct(j.Walls, append(inputs, j.path)...)
}

// namesAudio reports whether a source has a file, or gets one from a cue.
func namesAudio(s *scene.Scene) bool {
	isFile := func(x scene.Setting) bool { return x.Has(scene.NamesAudio) && x.Value.Text() != "" }
	return slices.ContainsFunc(s.Sources, func(src scene.Source) bool { return src.File != "" }) ||
		slices.ContainsFunc(s.Cues, func(cue scene.Cue) bool { return slices.ContainsFunc(cue.Set, isFile) })
}

// warnOfSilenced names the mute-all, solos and pauses that no cue ends.
func (j *job) warnOfSilenced() {
	s := j.scene
	if s.Output.Mute && !s.Cued(scene.Setting{Key: "output.mute"}) {
		j.warn("the scene has all outputs muted")
	}
	for i, src := range s.Sources {
		if src.Solo && !s.Cued(scene.Setting{Key: "source.solo", Target: src.ID}) {
			j.warn("the scene has " + s.SourceLabel(i) + " in solo")
		}
		starts := func(cue scene.Cue) bool {
			started, _ := s.Pieces(&cue)
			return slices.Contains(started, src.ID)
		}
		cued := s.Cued(scene.Setting{Key: "source.paused", Target: src.ID})
		if src.Paused && !cued && !slices.ContainsFunc(s.Cues, starts) {
			j.warn("the scene has " + s.SourceLabel(i) + " paused")
		}
	}
}
