package fidelity

import (
	"cmp"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/measurements"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
	"github.com/nave/nave/spatial/layouts"
)

const ring, rectangle = "ring:64:1.5", "rect:5x4:0.2"

// limits is what every measured room is held to, in the seats.
var limits = map[string]float64{
	"level": 0.6, "level_worst": 2, "t30": 5, "edt": 5, "c80": 1, "c80_worst": 2.5,
	"direct_to_reverberant": 2, "lateral": 0.1, "early_iacc": 0.15, "late_iacc": 0.1,
}

// knownMisses are the figures that miss those limits, which docs/fidelity.md lists
// with their causes. Each is held to what it reaches, so that it gets no worse.
var knownMisses = map[[3]string]float64{
	{"heslington-2", ring, "lateral"}:                    0.15,
	{"central-hall", ring, "edt"}:                        7.2,
	{"central-hall", rectangle, "edt"}:                   13,
	{"central-hall", rectangle, "c80_worst"}:             3.1,
	{"central-hall", rectangle, "direct_to_reverberant"}: 2.1,
	{"dixon-studio", ring, "edt"}:                        5.3,
	{"dixon-studio", ring, "direct_to_reverberant"}:      3,
	{"dixon-studio", rectangle, "direct_to_reverberant"}: 3.7,
}

func must[T any](value T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func openLayout(t testing.TB, name string) spatial.Layout {
	layout, _, err := layouts.Open(name, "")
	return must(layout, err)(t)
}

// importRoom imports a room as the catalogue does, if it is there.
func importRoom(t *testing.T, name string, rec rir.Recording) *rir.Room {
	if entry, err := measurements.Lookup(name); err == nil {
		room, _, err := entry.Fetch(t.Context(), measurements.FetchOptions{From: testenv.Data(t, "rooms")})
		return must(room, err)(t)
	}
	rec.Format = rir.FuMa
	room, _, err := rir.Import(rec, rir.ImportOptions{Size: spatial.Vec{X: 14.8, Y: 19, Z: 7.1}, DistanceM: 5})
	return must(room, err)(t)
}

func TestMeasuredRoomsInTheSeats(t *testing.T) {
	for name, pattern := range map[string]string{
		"heslington": "heslington/*001.wav", "heslington-2": "heslington/*002.wav",
		"st-albans": "st-albans/*wxyz.wav", "york-minster": "york-minster/1OA*",
		"st-patricks": "more/st_Patricks*", "st-andrews": "more/St_Andrews*", "st-margarets": "more/St. Margaret*",
		"central-hall": "more/Central*", "terrys-typing-room": "more/terrys*", "dixon-studio": "more/Dixon*",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			paths := must(filepath.Glob(filepath.Join(testenv.Data(t, "rooms"), pattern)))(t)
			o := Options{Timings: []scene.Timing{scene.Anchored}, SkipWalls: true}
			o.Recording = must(rir.ReadRecording(paths...))(t)
			o.Room = importRoom(t, name, o.Recording)
			if name == "st-albans" {
				o.Head = must(rir.ReadRecording(testenv.Data(t, "rooms/st-albans/stalbans_a_binaural.wav")))(t)
				o.HRIR = testenv.Data(t, "hrir/hrirs_kemar.wav")
			}
			for _, layout := range []string{ring, rectangle} {
				o.Layout = openLayout(t, layout)
				holdToLimits(t, name, layout, must(Verify(t.Context(), o))(t))
			}
		})
	}
}

func holdToLimits(t *testing.T, room, layout string, report *Report) {
	var figures []string
	for _, c := range report.Runs[0].Checks {
		if !c.measured() && room != "st-albans" && strings.HasSuffix(c.Key, "iacc") {
			continue
		}
		figures = append(figures, fmt.Sprintf("%s %.2f", c.Key, c.Error))
		limit := cmp.Or(knownMisses[[3]string{room, layout, c.Key}], limits[c.Key])
		if !(float64(c.Error) <= limit) {
			t.Errorf("on %s the error in %s is %.3f; want %g at most", layout, c.Label, c.Error, limit)
		}
	}
	centre := report.Timings[0]
	t.Logf("%s %s: %s; centre %+v", room, layout, strings.Join(figures, ", "), centre)
	if !(centre.Correlation <= 0.15) {
		t.Errorf("two late walls correlate at %.2f", centre.Correlation)
	}
}
