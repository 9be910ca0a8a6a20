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

// naveMethods returns the methods under /nave. Groups are numbered by their place in the scene.
func naveMethods(hub *control.Hub) map[string]method {
	play := func() error { return hub.Controls.SetPaused(false) }
	pause := func() error { return hub.Controls.SetPaused(true) }
	record := func(name string) func() error {
		return func() error { return hub.Recording.Start(name) }
	}
	stopRecording := func(string) func() error { return hub.Recording.Stop }
	seekSource := func(c call, seconds float64) error {
		hub.Controls.SeekSource(c.scene.Sources[c.source].ID, seconds)
		return nil
	}
	methods := map[string]method{
		"/nave/play":            {command: plainButton(play), isEdit: true},
		"/nave/pause":           {command: plainButton(pause), isEdit: true},
		"/nave/rewind":          {command: plainButton(hub.Controls.Rewind), isEdit: true, opensFiles: true},
		"/nave/seek":            transportMethod(hub),
		"/nave/undo":            {command: plainButton(hub.Editor.Undo)},
		"/nave/redo":            {command: plainButton(hub.Editor.Redo)},
		"/nave/lock":            lockMethod(hub),
		"/nave/recover":         {command: plainButton(hub.File.Recover), opensFiles: true},
		"/nave/save":            {prepareWrite: hub.File.PrepareSave},
		"/nave/record/start":    {prepareWrite: record},
		"/nave/record/stop":     {prepareWrite: stopRecording},
		"/nave/source/add":      {command: button(addSource)},
		"/nave/source/#/remove": {command: button(removeSource), removesSource: true},
		"/nave/source/#/seek":   {command: withNumber(seekSource)},
		"/nave/source/count":    countMethod(func(s *scene.Scene) int { return len(s.Sources) }),
		"/nave/group/count":     countMethod(func(s *scene.Scene) int { return len(s.Groups) }),
		"/nave/status":          statusMethod(hub),
	}
	addCueMethods(methods, hub)
	for _, p := range slices.Concat(scene.Params(), scene.GroupParams()) {
		generic, _ := splitAddress(p.Address(0))
		methods[generic] = paramMethod(p)
	}
	return methods
}

func countMethod(count func(*scene.Scene) int) method {
	return method{get: func(s *scene.Scene, _ int) []osc.Arg { return []osc.Arg{osc.Int(count(s))} }}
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

func addSource(c call) error {
	return c.submit(func(draft *scene.Scene) error {
		control.AddSource(draft, optionalName(c.args))
		return nil
	})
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
