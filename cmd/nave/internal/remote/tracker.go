package remote

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/num/quat"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/dsp/orientation"
	"github.com/nave/nave/scene"
)

// headFormat is one way in which trackers write where the head faces.
type headFormat struct {
	// toHead reports false for values that are no orientation.
	toHead   func(values []float64) (head orientation.Angles, ok bool)
	fromHead func(head orientation.Angles) []float64

	// sent is the values that were last set, and sentHead where they led. So a tracker that
	// sends one value at a time finds the others as it left them, and not in another form.
	sent     []float64
	sentHead orientation.Angles
}

// addTrackerMethods adds the addresses of ADM-OSC, SPARTA's plug-ins and IEM's SceneRotator.
func addTrackerMethods(methods map[string]method) {
	methods["/adm/lis/ypr"] = admAngles().method(0, 3)
	for _, plugin := range []struct {
		prefix, quaternionName string
		angles, quaternion     *headFormat
	}{
		{"/", "quaternion", ambisonicAngles(), ambisonicQuaternion()},
		// SceneRotator is told how to turn the scene, which is against the head.
		{"/SceneRotator/", "quaternions", ambisonicAngles().inverted(), ambisonicQuaternion().inverted()},
	} {
		methods[plugin.prefix+"ypr"] = plugin.angles.method(0, 3)
		for i, name := range []string{"yaw", "pitch", "roll"} {
			methods[plugin.prefix+name] = plugin.angles.method(i, 1)
		}
		methods[plugin.prefix+plugin.quaternionName] = plugin.quaternion.method(0, 4)
		for i, name := range []string{"qw", "qx", "qy", "qz"} {
			methods[plugin.prefix+name] = plugin.quaternion.method(i, 1)
		}
	}
}

// admAngles are nave's own.
func admAngles() *headFormat { return eulerAngles(1) }

// ambisonicAngles are right-handed about up, left and front, so their pitch lowers the nose.
func ambisonicAngles() *headFormat { return eulerAngles(-1) }

func eulerAngles(pitchSign float64) *headFormat {
	return &headFormat{
		toHead: func(ypr []float64) (orientation.Angles, bool) {
			return orientation.Angles{
				YawDeg:   wrapDeg(ypr[0]),
				PitchDeg: wrapDeg(pitchSign * ypr[1]),
				RollDeg:  wrapDeg(ypr[2]),
			}, true
		},
		fromHead: func(head orientation.Angles) []float64 {
			return []float64{head.YawDeg, pitchSign * head.PitchDeg, head.RollDeg}
		},
	}
}

// ambisonicQuaternion is w, x, y, z, with x to the front and y to the left.
func ambisonicQuaternion() *headFormat {
	return &headFormat{
		toHead: func(wxyz []float64) (orientation.Angles, bool) {
			return orientation.FromQuaternion(quat.Number{Real: wxyz[0], Imag: -wxyz[2], Jmag: wxyz[1], Kmag: wxyz[3]})
		},
		fromHead: func(head orientation.Angles) []float64 {
			q := head.Quaternion()
			return []float64{q.Real, q.Jmag, -q.Imag, q.Kmag}
		},
	}
}

// inverted returns the format whose values are the opposite rotation.
func (f *headFormat) inverted() *headFormat {
	return &headFormat{
		toHead: func(values []float64) (orientation.Angles, bool) {
			rotation, ok := f.toHead(values)
			return rotation.Inverse(), ok
		},
		fromHead: func(head orientation.Angles) []float64 { return f.fromHead(head.Inverse()) },
	}
}

// method returns the method for count of the format's values, from the value first on.
func (f *headFormat) method(first, count int) method {
	get := func(s *scene.Scene, _ int) []float64 { return f.values(s)[first : first+count] }
	set := func(s *scene.Scene, _ int, part []float64) error {
		if slices.ContainsFunc(part, func(x float64) bool { return math.IsInf(x, 0) }) {
			return errors.New("an argument is infinite")
		}
		values := f.values(s)
		copy(values[first:], part)
		head, ok := f.toHead(values)
		switch {
		case ok:
			if err := setHead(s, head); err != nil {
				return err
			}
		case count == len(values):
			return errors.New("a quaternion of length 0 is no orientation")
		}
		f.sent = values
		f.sentHead = headOf(s)
		return nil
	}
	return numericMethod(count, get, set)
}

func (f *headFormat) values(s *scene.Scene) []float64 {
	if f.sent != nil && f.sentHead == headOf(s) {
		return slices.Clone(f.sent)
	}
	return f.fromHead(headOf(s))
}

func headOf(s *scene.Scene) orientation.Angles {
	return orientation.Angles{YawDeg: s.Output.YawDeg, PitchDeg: s.Output.PitchDeg, RollDeg: s.Output.RollDeg}
}

func setHead(s *scene.Scene, head orientation.Angles) error {
	return errors.Join(
		control.Set(s, param("output.yaw"), 0, scene.Number(head.YawDeg)),
		control.Set(s, param("output.pitch"), 0, scene.Number(head.PitchDeg)),
		control.Set(s, param("output.roll"), 0, scene.Number(head.RollDeg)),
	)
}
