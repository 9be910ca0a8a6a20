package layouts

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/nave/nave/spatial"
)

var generator = regexp.MustCompile(`(?i)^(stereo|quad|(ring|rect|line)(:[^/\\]*)?)$`)

func isGenerator(spec string) bool { return generator.MatchString(spec) }

// arguments reads the numbers after a generator's name. The first may be a count.
func arguments(spec, form string, counted bool) ([]float64, error) {
	const shortestM, longestM = 1e-9, 1e6
	separate := strings.NewReplacer("x", ":", "×", ":")
	fields := strings.Split(strings.ToLower(spec), ":")[1:]
	fields = strings.Split(separate.Replace(strings.Join(fields, ":")), ":")
	if len(fields) != strings.Count(separate.Replace(form), ":") {
		return nil, fmt.Errorf("want %s", form)
	}
	var numbers []float64
	for i, field := range fields {
		x, ok := number(field)
		switch count := counted && i == 0; {
		case ok && count && x > maxChannels:
			return nil, errTooMany
		case !ok || x < shortestM || x > longestM || count && x != math.Trunc(x):
			return nil, fmt.Errorf("%q does not fit %s: want a whole count and lengths in metres, all above zero", field, form)
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

func generate(spec string) (speakers []spatial.Speaker, err error) {
	add := func(position, normal spatial.Vec) {
		speakers = append(speakers, spatial.Speaker{Channel: len(speakers) + 1, Position: position, Normal: normal, Role: spatial.Array})
	}
	round := func(radiusM float64, azimuths ...float64) {
		for _, deg := range azimuths {
			add(spatial.Direction(deg, 0).Scale(radiusM), spatial.Direction(deg, 0).Scale(-1))
		}
	}
	// row puts loudspeakers in a line that faces the listener, starting at its left end.
	row := func(count int, spacingM, distanceM float64, towards spatial.Vec) {
		right := spatial.Vec{X: towards.Y, Y: -towards.X}
		for i := range count {
			add(towards.Scale(distanceM).Add(right.Scale(spacingM*(float64(i)-float64(count-1)/2))), spatial.Vec{}.Sub(towards))
		}
	}
	var n []float64
	switch name, _, _ := strings.Cut(strings.ToLower(spec), ":"); name {
	case "stereo":
		round(1, 30, -30)
	case "quad":
		round(1, 45, -45, 135, -135)
	case "ring":
		if n, err = arguments(spec, "ring:N:RADIUS", true); err == nil {
			for i := range int(n[0]) {
				round(n[1], 360*float64(i)/n[0])
			}
		}
	case "line":
		if n, err = arguments(spec, "line:N:SPACING:DISTANCE", true); err == nil {
			row(int(n[0]), n[1], n[2], spatial.Vec{Y: 1})
		}
	case "rect":
		if n, err = arguments(spec, "rect:WxD:SPACING", false); err != nil {
			break
		}
		across, along := math.Floor(n[0]/n[2]+1e-6), math.Floor(n[1]/n[2]+1e-6)
		if 2*(across+along) > maxChannels {
			return nil, errTooMany
		} else if min(across, along) < 1 {
			return nil, errors.New("the spacing is more than a side")
		}
		// A negative spacing runs each side to the left, like a ring.
		row(int(across), -n[2], n[1]/2, spatial.Vec{Y: 1})
		row(int(along), -n[2], n[0]/2, spatial.Vec{X: -1})
		row(int(across), -n[2], n[1]/2, spatial.Vec{Y: -1})
		row(int(along), -n[2], n[0]/2, spatial.Vec{X: 1})
	}
	return speakers, err
}

// addCeiling hangs loudspeakers above the ears, on a circle of half the array's size.
func addCeiling(layout *spatial.Layout, spec string) error {
	n, err := arguments(spec, "+ceiling:N:HEIGHT", true)
	if err != nil {
		return err
	}
	radiusM, after := 0.0, layout.Channels()
	for _, s := range layout.Speakers {
		if n[0] > 1 {
			radiusM += math.Hypot(s.Position.X, s.Position.Y) / 2 / float64(len(layout.Speakers))
		}
	}
	for i := range int(n[0]) {
		position := spatial.Direction(360*float64(i)/n[0], 0).Scale(radiusM).Add(spatial.Vec{Z: n[1]})
		layout.Speakers = append(layout.Speakers, spatial.Speaker{Channel: after + i + 1, Position: position, Normal: spatial.Vec{Z: -1}, Role: spatial.Ceiling})
	}
	return nil
}
