package remote

import (
	"errors"
	"slices"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/scene"
)

// unset stands for an optional parameter that is left to nave.
const unset = "auto"

// naveMethods returns the methods under /nave.
func naveMethods(hub *control.Hub) map[string]method {
	record := func(name string) func() error {
		return func() error { return hub.Recording.Start(name) }
	}
	stopRecording := func(string) func() error { return hub.Recording.Stop }
	methods := map[string]method{
		"/nave/play":            pauseMethod(hub, false),
		"/nave/pause":           pauseMethod(hub, true),
		"/nave/rewind":          rewindMethod(hub),
		"/nave/save":            {prepareWrite: hub.File.PrepareSave},
		"/nave/record/start":    {prepareWrite: record},
		"/nave/record/stop":     {prepareWrite: stopRecording},
		"/nave/source/add":      button(addSource),
		"/nave/source/#/remove": removeMethod(),
		"/nave/source/#/seek":   seekMethod(hub),
		"/nave/source/count":    {get: sourceCount},
		"/nave/status":          statusMethod(hub),
	}
	for _, p := range scene.Params() {
		generic, _ := splitAddress(p.Address(0))
		methods[generic] = paramMethod(p)
	}
	return methods
}

func paramMethod(p scene.Param) method {
	return method{
		get: func(s *scene.Scene, source int) []osc.Arg {
			v, _ := s.Get(p.Key, source)
			return argsOf(p, v)
		},
		set: func(s *scene.Scene, source int, args []osc.Arg) error {
			v, err := valueOf(p, args)
			if err != nil {
				return err
			}
			return control.Set(s, p, source, v)
		},
		isLevel:  p.Has(scene.SetsLevel),
		perGroup: p.PerGroup(),
	}
}

func argsOf(p scene.Param, v scene.Value) (args []osc.Arg) {
	if !v.IsSet() {
		return []osc.Arg{osc.Text(unset)}
	}
	if p.Kind == scene.SwitchKind || p.Kind == scene.IntegerKind {
		return []osc.Arg{osc.Int(int(v.Number()))}
	}
	for _, text := range v.Texts() {
		args = append(args, osc.Text(text))
	}
	return append(args, floats(v.Numbers()...)...)
}

func valueOf(p scene.Param, args []osc.Arg) (scene.Value, error) {
	if list, err := numbers(args, len(args)); err == nil {
		return scene.Numbers(list...), nil
	}
	var texts []string
	for _, a := range args {
		if !isText(a) {
			return scene.Value{}, errors.New("it takes numbers or texts, not both")
		}
		texts = append(texts, a.Text)
	}
	if p.Optional && slices.Equal(texts, []string{unset}) {
		return scene.Value{}, nil
	}
	return scene.Texts(texts...), nil
}

// button returns a command that does nothing when its button is let go.
func button(press func(call) error) method {
	return method{command: func(c call) error {
		if isRelease(c.args) {
			return nil
		}
		return press(c)
	}}
}

func addSource(c call) error {
	return c.submit(func(draft *scene.Scene) error {
		control.AddSource(draft, optionalName(c.args))
		return nil
	})
}

func removeMethod() method {
	m := button(removeSource)
	m.removesSource = true
	return m
}

func removeSource(c call) error {
	id := c.scene.Sources[c.source].ID
	return c.submit(func(draft *scene.Scene) error {
		if index := draft.SourceIndex(id); index >= 0 {
			deleteSource(draft, index)
		}
		return nil
	})
}

// deleteSource lets later sources move up by one, unless the scene numbers its sources itself.
func deleteSource(s *scene.Scene, index int) {
	if slices.ContainsFunc(s.Sources, func(src scene.Source) bool { return src.Number != 0 }) {
		s.RemoveSource(index)
		return
	}
	s.Sources = slices.Delete(s.Sources, index, index+1)
	s.DropStraySettings()
}

func pauseMethod(hub *control.Hub, paused bool) method {
	m := button(func(call) error { return hub.Controls.SetPaused(paused) })
	m.isEdit = true
	return m
}

func rewindMethod(hub *control.Hub) method {
	m := buttonWithFiles(func(call) error { return hub.Controls.Rewind() })
	m.isEdit = true
	return m
}

func seekMethod(hub *control.Hub) method {
	return method{command: func(c call) error {
		seconds, err := numbers(c.args, 1)
		if err != nil {
			return err
		}
		hub.Controls.SeekSource(c.scene.Sources[c.source].ID, seconds[0])
		return nil
	}}
}

func sourceCount(s *scene.Scene, _ int) []osc.Arg { return []osc.Arg{osc.Int(len(s.Sources))} }

func statusMethod(hub *control.Hub) method {
	return method{get: func(*scene.Scene, int) []osc.Arg {
		status := hub.Status.Get()
		peakDB := dsp.Decibels(float64(hub.Engine().Meters().Peak))
		return []osc.Arg{
			osc.Float(status.Load),
			osc.Int(int(status.LateCycles)),
			osc.Int(int(status.Xruns)),
			osc.Float(max(peakDB, scene.SilentDB)),
		}
	}}
}
