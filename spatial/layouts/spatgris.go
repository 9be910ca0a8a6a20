package layouts

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/format/textfile"
	"github.com/nave/nave/spatial"
)

// readSpatGRIS reads a speaker setup of the versions 2, 3 and 4.
func (r *xmlReader) readSpatGRIS(setup *textfile.Element) {
	r.warn("%s", finding.UnitRadius.Text())
	if setup.Name == "speakersetup" {
		r.readRings(setup, setup.Attribute("spatmode") == "1")
	} else {
		r.readGroup(setup, func(v spatial.Vec) spatial.Vec { return v })
	}
	var direct []string
	for _, s := range r.speakers {
		if s.Role == spatial.Subwoofer {
			direct = append(direct, fmt.Sprint(s.Channel))
		}
	}
	if direct != nil {
		r.warn("the direct outputs are taken as subwoofers: %s", list(direct))
	}
}

// readRings reads version 2, whose azimuths run clockwise and whose PositionX, Y and Z are stale.
func (r *xmlReader) readRings(parent *textfile.Element, cube bool) {
	for _, e := range parent.Children {
		switch e.Name {
		case "ring":
			r.readRings(e, cube)
		case "speaker":
			azimuthDeg := -r.number(e, "azimuth")
			zenithDeg := r.number(e, "zenith")
			radius := r.number(e, "radius")
			var position spatial.Vec
			if cube {
				position = r.polar(e, azimuthDeg, 0, radius).Add(spatial.Vec{Z: zenithDeg / 90})
			} else {
				position = r.polar(e, azimuthDeg, zenithDeg, radius)
			}
			r.addSpatGRIS(e, r.number(e, "outputpatch"), position)
		}
	}
}

// readGroup reads versions 3 and 4. place takes a position from the group's frame to the listener's.
func (r *xmlReader) readGroup(group *textfile.Element, place func(spatial.Vec) spatial.Vec) {
	for _, e := range group.Children {
		channel, numbered := number(strings.TrimPrefix(e.Name, "speaker_"))
		switch {
		case e.Name == "speaker_group":
			centre := r.cartesian(e)
			turn := r.groupRotation(e)
			r.readGroup(e, func(v spatial.Vec) spatial.Vec { return place(centre.Add(turn(v))) })
		case e.Name == "speaker":
			r.addSpatGRIS(e, r.number(e, "speaker_patch_id"), place(r.cartesian(e)))
		case numbered:
			at := r.child(e, "position")
			r.addSpatGRIS(e, channel, spatial.Vec{X: r.number(at, "x"), Y: r.number(at, "y"), Z: r.number(at, "z")})
		default:
			r.warn("<%.40s> is not understood, and is left out", e.Name)
		}
	}
}

// cartesian reads CARTESIAN_POSITION="(x, y, z)".
func (r *xmlReader) cartesian(e *textfile.Element) spatial.Vec {
	text := e.Attribute("cartesian_position")
	cells := strings.Split(strings.Trim(text, "()"), ",")
	if len(cells) != 3 || countNumbers(cells) != 3 {
		r.fail(e, "CARTESIAN_POSITION is %.40q; want (x, y, z)", text)
		return spatial.Vec{}
	}
	x, _ := number(cells[0])
	y, _ := number(cells[1])
	z, _ := number(cells[2])
	return spatial.Vec{X: x, Y: y, Z: z}
}

// groupRotation turns a group as SpatGRIS 4 does: by its roll, yaw and pitch in
// that order, and then, unless all three are 0, by half a turn about the vertical.
func (r *xmlReader) groupRotation(group *textfile.Element) func(spatial.Vec) spatial.Vec {
	radians := func(name string) float64 { return -r.optional(group, name, 0) * math.Pi / 180 }
	yaw, pitch, roll := radians("yaw"), radians("pitch"), radians("roll")
	if yaw == 0 && pitch == 0 && roll == 0 {
		return func(v spatial.Vec) spatial.Vec { return v }
	}
	r.warn("%s", finding.TurnedGroup.Text(group.Attribute("speaker_group_name")))
	return func(v spatial.Vec) spatial.Vec {
		turned := r3.Rotate(r3.Vec(v), roll, r3.Vec{X: 1})
		turned = r3.Rotate(turned, yaw, r3.Vec{Z: 1})
		turned = r3.Rotate(turned, pitch, r3.Vec{Y: 1})
		return spatial.Vec(turned).Turn(180)
	}
}

func (r *xmlReader) addSpatGRIS(e *textfile.Element, channel float64, position spatial.Vec) {
	s := spatial.Speaker{Position: position, GainDB: r.gainDB(e)}
	switch direct := cmp.Or(e.Attribute("direct_out_only"), e.Attribute("directout")); strings.ToLower(direct) {
	case "1", "true":
		s.Role = spatial.Subwoofer
	case "", "0", "false":
	default:
		r.fail(e, "its direct output is %.40q; want 0 or 1", direct)
	}
	if strings.EqualFold(cmp.Or(e.Attribute("io_state"), e.Attribute("state")), "muted") {
		s.GainDB = math.Inf(-1)
		r.warn("loudspeaker %g is muted in the file, and stays silent", channel)
	}
	highpass := cmp.Or(e.Attribute("highpasscutoff"), e.Attribute("highpass_freq"),
		e.Child("highpass").Attribute("freq"))
	if hz, _ := number(highpass); hz > 0 {
		r.warn("the high-pass filters are left out; with subwoofers, output.crossover_hz sets one for all")
	}
	r.addOn(e, channel, s)
}
