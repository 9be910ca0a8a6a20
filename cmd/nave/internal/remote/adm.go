package remote

import (
	"strings"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// admState is what ADM-OSC knows and a scene does not.
type admState struct {
	objects  map[int]*object // by source ID
	listener [3]float64
}

// object is ADM's name for a source.
type object struct {
	maxDistanceM float64
	width        float64
	// reference is dref, once hasReference says that it has been sent.
	reference    float64
	hasReference bool
	// polar is the coordinates that were last set, and polarPosition where they led.
	// So the angles outlast a distance of 0, and the azimuth an elevation of 90°.
	polar         [3]float64
	polarPosition spatial.Vec
}

func addADMMethods(methods map[string]method) {
	a := &admState{objects: map[int]*object{}}
	for name, m := range map[string]method{
		"azim": a.positionMethod(polar, 0, 1),
		"elev": a.positionMethod(polar, 1, 1),
		"dist": a.positionMethod(polar, 2, 1),
		"aed":  a.positionMethod(polar, 0, 3),
		"x":    a.positionMethod(cartesian, 0, 1),
		"y":    a.positionMethod(cartesian, 1, 1),
		"z":    a.positionMethod(cartesian, 2, 1),
		"xy":   a.positionMethod(cartesian, 0, 2),
		"xyz":  a.positionMethod(cartesian, 0, 3),
		"dmax": scalarMethod(a.maxDistance, a.setMaxDistance),
		"dref": scalarMethod(a.referenceDistance, a.setReferenceDistance),
		"w":    scalarMethod(a.width, a.setWidth),
		"gain": linearGainMethod(),
		"mute": paramMethod(param("source.mute")),
		"name": nameMethod(),
	} {
		methods["/adm/obj/#/"+name] = m
	}
	methods["/adm/env/change"] = paramMethod(param("room.use"))
	methods["/adm/lis/xyz"] = numericMethod(3, a.listenerPosition, a.setListenerPosition)
}

func (a *admState) object(s *scene.Scene, source int) *object {
	const defaultMaxDistanceM = 10
	id := s.Sources[source].ID
	if a.objects[id] == nil {
		a.objects[id] = &object{maxDistanceM: defaultMaxDistanceM}
	}
	return a.objects[id]
}

func (a *admState) maxDistance(s *scene.Scene, source int) float64 {
	return a.object(s, source).maxDistanceM
}

// setMaxDistance leaves the source where it is, so its normalised distance changes.
// A dref that has been sent stays, so the core radius changes.
func (a *admState) setMaxDistance(s *scene.Scene, source int, metres float64) error {
	o := a.object(s, source)
	o.maxDistanceM = clamp(metres, 0.1, scene.MaxDistanceM)
	o.polar[2] = o.polarPosition.Len() / o.maxDistanceM
	if o.hasReference {
		return a.setReferenceDistance(s, source, o.reference)
	}
	return nil
}

// referenceDistance answers the standard's default until the core radius has been chosen.
func (a *admState) referenceDistance(s *scene.Scene, source int) float64 {
	const standardDefault = 1
	o := a.object(s, source)
	coreM := s.Sources[source].CoreM
	switch {
	case o.hasReference && coreM == o.coreM():
		return o.reference
	case !o.hasReference && coreM == scene.DefaultSource().CoreM:
		return standardDefault
	}
	return min(coreM/o.maxDistanceM, 1)
}

func (a *admState) setReferenceDistance(s *scene.Scene, source int, share float64) error {
	o := a.object(s, source)
	o.reference = clamp(share, 0, 1)
	o.hasReference = true
	return control.Set(s, param("source.core"), source, scene.Number(o.coreM()))
}

// coreM returns the core radius that dref and dmax ask for.
func (o *object) coreM() float64 {
	return param("source.core").Clamp(scene.Number(o.reference * o.maxDistanceM)).Number()
}

func (a *admState) width(s *scene.Scene, source int) float64 { return a.object(s, source).width }

func (a *admState) setWidth(s *scene.Scene, source int, width float64) error {
	a.object(s, source).width = clamp(width, 0, 1)
	return nil
}

func (a *admState) listenerPosition(*scene.Scene, int) []float64 { return a.listener[:] }

func (a *admState) setListenerPosition(_ *scene.Scene, _ int, xyz []float64) error {
	for axis, x := range xyz {
		a.listener[axis] = clamp(x, -1, 1)
	}
	return nil
}

func linearGainMethod() method {
	get := func(s *scene.Scene, source int) float64 {
		gainDB := s.Sources[source].GainDB
		if gainDB <= scene.SilentDB {
			return 0
		}
		return dsp.Gain(gainDB)
	}
	set := func(s *scene.Scene, source int, gain float64) error {
		gainDB := max(dsp.Decibels(max(gain, 0)), scene.SilentDB)
		return control.Set(s, param("source.gain"), source, scene.Number(gainDB))
	}
	m := scalarMethod(get, set)
	m.isLevel = true
	return m
}

// nameMethod cuts a name to the length that ADM-OSC allows.
func nameMethod() method {
	const longest = 128
	name := paramMethod(param("source.name"))
	return method{get: name.get, set: func(s *scene.Scene, source int, args []osc.Arg) error {
		if isText(args[0]) {
			letters := []rune(strings.ToValidUTF8(args[0].Text, "?"))
			args = []osc.Arg{osc.Text(string(letters[:min(len(letters), longest)]))}
		}
		return name.set(s, source, args)
	}}
}

// numericMethod returns a method that takes and answers count numbers.
func numericMethod(
	count int,
	get func(s *scene.Scene, source int) []float64,
	set func(s *scene.Scene, source int, values []float64) error,
) method {
	return method{
		get: func(s *scene.Scene, source int) []osc.Arg { return floats(get(s, source)...) },
		set: func(s *scene.Scene, source int, args []osc.Arg) error {
			values, err := numbers(args, count)
			if err != nil {
				return err
			}
			return set(s, source, values)
		},
	}
}

// scalarMethod returns a method that takes and answers one number.
func scalarMethod(
	get func(s *scene.Scene, source int) float64,
	set func(s *scene.Scene, source int, value float64) error,
) method {
	return numericMethod(1,
		func(s *scene.Scene, source int) []float64 { return []float64{get(s, source)} },
		func(s *scene.Scene, source int, values []float64) error { return set(s, source, values[0]) })
}

// param returns a parameter that is known to exist.
func param(key string) scene.Param {
	p, _ := scene.LookupParam(key)
	return p
}

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }
