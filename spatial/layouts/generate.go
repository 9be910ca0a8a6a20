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

// forms shows the numbers that each generator takes. N is a count, and the others are lengths.
var forms = map[string]string{"ring": "ring:N:RADIUS", "line": "line:N:SPACING:DISTANCE", "rect": "rect:WxD:SPACING"}

// arguments reads the numbers after a generator's name. The first may be a count.
func arguments(spec, form string) ([]float64, error) {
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
		isCount := i == 0 && strings.Contains(form, ":N:")
		switch {
		case ok && isCount && x > maxChannels:
			return nil, errTooMany
		case !ok || x < shortestM || x > longestM || isCount && x != math.Trunc(x):
			return nil, fmt.Errorf("%q does not fit %s: want a whole count and lengths in metres, all above zero",
				field, form)
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}

// builder collects an array's loudspeakers in channel order.
type builder []spatial.Speaker

func (b *builder) add(position, normal spatial.Vec) {
	*b = append(*b, spatial.Speaker{Channel: len(*b) + 1, Position: position, Normal: normal, Role: spatial.Array})
}

// addOnCircle adds loudspeakers that face the listener.
func (b *builder) addOnCircle(radiusM float64, azimuthsDeg ...float64) {
	for _, deg := range azimuthsDeg {
		towards := spatial.Direction(deg, 0)
		b.add(towards.Scale(radiusM), towards.Scale(-1))
	}
}

// addRow adds a line that faces the listener, starting at its left end.
func (b *builder) addRow(count int, spacingM, distanceM float64, towards spatial.Vec) {
	middle := towards.Scale(distanceM)
	right := spatial.Vec{X: towards.Y, Y: -towards.X}
	normal := spatial.Vec{}.Sub(towards) // scaling by −1 would give negative zeros
	for i := range count {
		alongM := spacingM * (float64(i) - float64(count-1)/2)
		b.add(middle.Add(right.Scale(alongM)), normal)
	}
}

func (b *builder) addRectangle(widthM, depthM, spacingM float64) error {
	across := math.Floor(widthM/spacingM + 1e-6)
	along := math.Floor(depthM/spacingM + 1e-6)
	if 2*(across+along) > maxChannels {
		return errTooMany
	}
	if min(across, along) < 1 {
		return errors.New("the spacing is more than a side")
	}
	// A negative spacing runs each side to the left, like a ring.
	b.addRow(int(across), -spacingM, depthM/2, spatial.Vec{Y: 1})
	b.addRow(int(along), -spacingM, widthM/2, spatial.Vec{X: -1})
	b.addRow(int(across), -spacingM, depthM/2, spatial.Vec{Y: -1})
	b.addRow(int(along), -spacingM, widthM/2, spatial.Vec{X: 1})
	return nil
}

func generate(spec string) (_ []spatial.Speaker, err error) {
	name, _, _ := strings.Cut(strings.ToLower(spec), ":")
	var n []float64
	if form, ok := forms[name]; ok {
		n, err = arguments(spec, form)
		if err != nil {
			return nil, err
		}
	}
	var b builder
	switch name {
	case "stereo":
		b.addOnCircle(1, 30, -30)
	case "quad":
		b.addOnCircle(1, 45, -45, 135, -135)
	case "ring":
		count, radiusM := n[0], n[1]
		for i := range int(count) {
			b.addOnCircle(radiusM, 360*float64(i)/count)
		}
	case "line":
		b.addRow(int(n[0]), n[1], n[2], spatial.Vec{Y: 1})
	case "rect":
		err = b.addRectangle(n[0], n[1], n[2])
	}
	return b, err
}

// addCeiling hangs loudspeakers above the ears, on a circle of half the array's size.
func addCeiling(layout *spatial.Layout, spec string) error {
	n, err := arguments(spec, "+ceiling:N:HEIGHT")
	if err != nil {
		return err
	}
	count, heightM := n[0], n[1]
	radiusM := 0.0 // a single one hangs above the listener
	if count > 1 {
		for _, s := range layout.Speakers {
			radiusM += math.Hypot(s.Position.X, s.Position.Y) / 2 / float64(len(layout.Speakers))
		}
	}
	after := layout.Channels()
	for i := range int(count) {
		layout.Speakers = append(layout.Speakers, spatial.Speaker{
			Channel:  after + i + 1,
			Position: spatial.Direction(360*float64(i)/count, 0).Scale(radiusM).Add(spatial.Vec{Z: heightM}),
			Normal:   spatial.Vec{Z: -1},
			Role:     spatial.Ceiling,
		})
	}
	return nil
}
