package main

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/nave/nave/internal/dsp/simd"
	"github.com/nave/nave/internal/format/audiofile"
)

// otherRoundingDB is how far below the release's sound the difference must lie
// where arithmetic rounds in another way.
const otherRoundingDB = -100

// roundingName names what decides how nave's arithmetic rounds.
func roundingName(level simd.Level) string {
	name := runtime.GOARCH
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range build.Settings {
			if setting.Key == "GO"+strings.ToUpper(runtime.GOARCH) {
				name += "/" + setting.Value
			}
		}
	}
	// Go's math package fuses operations where the processor can, as all can that have our kernels.
	if len(simd.Supported()) > 1 {
		name += "/fma"
	}
	return name + "/" + level.String()
}

// renderedName returns duet.wav for duet.toml, and duet-cue-2.wav for duet.toml --cue 2.
func renderedName(args []string) string {
	name := strings.TrimSuffix(args[0], ".toml")
	for _, word := range args[1:] {
		name += "-" + strings.TrimLeft(word, "-")
	}
	return name + ".wav"
}

// sound renders a scene, with any flags, with each instruction set. Its facts are the
// digests of the samples. An instruction set without one is held to the release's file.
func (r *replay) sound(args, promised []string) (digests []string) {
	stored := filepath.Join(r.release, "rendered", renderedName(args))
	notRun := slices.Clone(promised)
	for i, level := range simd.Supported() {
		target := "rendered.wav"
		if releaseToRecord != "" && i == 0 {
			target = stored
			r.must(os.MkdirAll(filepath.Dir(stored), 0o755))
		}
		cmd := process(r, append([]string{"render", "-o", target}, args...)...)
		cmd.Env = append(cmd.Env, simd.Switch+"="+level.String())
		if said, err := cmd.CombinedOutput(); err != nil {
			r.Fatalf("%s: %v\n%s", args[0], err, said)
		}
		got, err := audiofile.ReadAll(target)
		r.must(err)
		want, err := audiofile.ReadAll(stored)
		r.must(err)
		db := r.differenceDB(got, want)
		r.Logf("%s, %v: %.0f dB from the release's file", args[0], level, db)
		if !(db < otherRoundingDB) {
			r.Errorf("%s sounds different with %v", args[0], level)
		}

		digest := sha256.New()
		r.must(binary.Write(digest, binary.LittleEndian, slices.Concat(got.Channels...)))
		name := roundingName(level) + " "
		digests = append(digests, fmt.Sprintf("%s%.8x", name, digest.Sum(nil)))
		notRun = slices.DeleteFunc(notRun, func(fact string) bool { return strings.HasPrefix(fact, name) })
	}
	return append(digests, notRun...)
}

// differenceDB returns the energy of the difference over that of want. It is NaN if both are silent.
func (r *replay) differenceDB(got, want *audiofile.Audio) float64 {
	if got.Rate != want.Rate || len(got.Channels) != len(want.Channels) {
		r.Fatalf("%d channels at %d Hz, want %d at %d Hz", len(got.Channels), got.Rate, len(want.Channels), want.Rate)
	}
	sample := func(x []float32, n int) float64 {
		if n >= len(x) {
			return 0
		}
		return float64(x[n])
	}
	var difference, energy float64
	for c, wanted := range want.Channels {
		for n := range max(len(wanted), len(got.Channels[c])) {
			difference += math.Pow(sample(got.Channels[c], n)-sample(wanted, n), 2)
			energy += math.Pow(sample(wanted, n), 2)
		}
	}
	return 10 * math.Log10(difference/energy)
}
