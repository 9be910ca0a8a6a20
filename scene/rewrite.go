package scene

import (
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/tomlfile"
)

// rewriter changes the text of one scene into that of another, and touches only what differs.
type rewriter struct {
	*tomlfile.Editor
	written, wanted *Scene // they share their IDs
}

func rewrite(name, text string, written, wanted *Scene) (string, error) {
	r := rewriter{Editor: tomlfile.NewEditor(name, text, cueSettings), written: written, wanted: wanted}
	r.params(sceneParams, nil, 0, 0)
	if !slices.Equal(written.Output.Microphones, wanted.Output.Microphones) {
		r.microphones()
	}
	// Items are edited at their old places, and then moved.
	groups := r.items(len(wanted.Groups), wanted.groupPairs, r.group)
	sources := r.items(len(wanted.Sources), wanted.sourcePairs, r.source)
	cues := r.items(len(wanted.Cues), wanted.cuePairs, r.cue)
	r.Arrange("source", sources, "cue")
	r.Arrange("group", groups, "source", "cue")
	r.Arrange("cue", cues)
	return r.Text()
}

// items edits each item that the text has, and returns the list as it is wanted.
func (r *rewriter) items(count int, pairs func(int) []tomlfile.Pair, edit func(int) (old int)) []tomlfile.Item {
	items := make([]tomlfile.Item, count)
	for i := range items {
		items[i] = tomlfile.Item{Old: edit(i), Pairs: pairs(i)}
	}
	return items
}

// params writes the parameters that differ, into item if they are those of a source or a group.
func (r *rewriter) params(params []Param, item tomlfile.Place, old, index int) {
	for i := range params {
		p := &params[i]
		v := p.adapt(p.field(r.wanted, index).get())
		if v == p.adapt(p.field(r.written, old).get()) {
			continue
		}
		place := tomlfile.Keys(strings.Split(p.Key, ".")...)
		if item != nil {
			place = item.With(p.name())
		}
		if p.Has(impliesType) {
			kind, _ := r.wanted.Get(p.table()+".type", 0)
			r.Set(place[:2].With("type"), kind.String())
		}
		if v == p.Default && p.meansNone() {
			r.Delete(place)
		} else {
			r.Set(place, p.shortest(v).String())
		}
	}
}

// meansNone reports whether the default is the absence of something, which needs no line.
func (p *Param) meansNone() bool {
	return p.Optional || p.Default == Text("") || p.Has(zeroIsNone)
}

func (r *rewriter) microphones() {
	var tables []string
	for i := range r.wanted.Output.Microphones {
		tables = append(tables, tomlfile.Inline(r.wanted.pairs("output.microphone", microphoneParams, i)))
	}
	place := tomlfile.Keys("output", "microphone")
	if len(tables) == 0 {
		r.Delete(place)
		return
	}
	r.Set(place, "["+strings.Join(tables, ", ")+"]")
}

func (r *rewriter) group(index int) (old int) {
	old = r.written.GroupIndex(r.wanted.Groups[index].ID)
	if old >= 0 {
		r.params(groupParams, tomlfile.ItemOf("group", old), old, index)
	}
	return old
}

func (r *rewriter) source(index int) (old int) {
	old = r.written.SourceIndex(r.wanted.Sources[index].ID)
	if old < 0 {
		return old
	}
	item := tomlfile.ItemOf("source", old)
	r.params(sourceParams, item, old, index)
	if path := r.wanted.Sources[index].Path; !path.sameNodes(r.written.Sources[old].Path) {
		r.Delete(item.With("path_transforms"))
		if len(path.Nodes) == 0 {
			r.Delete(item.With("path"))
		} else {
			r.Set(item.With("path"), path.encode())
		}
	}
	return old
}

func (r *rewriter) cue(index int) (old int) {
	cue := &r.wanted.Cues[index]
	old = r.written.CueNumber(cue.ID) - 1
	if old < 0 {
		return old
	}
	item := tomlfile.ItemOf("cue", old)
	before := &r.written.Cues[old]
	write := func(key, value string) {
		if value == "" {
			r.Delete(item.With(key))
		} else {
			r.Set(item.With(key), value)
		}
	}
	oldPairs := before.heading().pairs()
	for i, pair := range cue.heading().pairs() {
		if pair.Value != oldPairs[i].Value {
			write(pair.Key, pair.Value)
		}
	}
	pieces := func(key string, ids []int) {
		// The old text may mean others now, as after a source has been renamed.
		if meant, err := r.wanted.readPieces(r.Value(item.With(key))); err != nil || !slices.Equal(meant, ids) {
			write(key, r.wanted.encodePieces(ids))
		}
	}
	pieces("start", cue.Start)
	pieces("stop", cue.Stop)
	r.settings(item.With("set"), before, cue)
	return old
}

func (r *rewriter) settings(set tomlfile.Place, before, cue *Cue) {
	var done Cue
	var renames []tomlfile.Rename
	// Load has made a setting of each leaf, in this order.
	for i, leaf := range r.Table(set).Leaves() {
		place := set.With(leaf.Keys...)
		k := slices.IndexFunc(cue.Set, before.Set[i].SameParam)
		if k < 0 {
			r.Delete(place)
			continue
		}
		setting := cue.Set[k]
		done.Put(setting)
		if setting.Value != before.Set[i].Value {
			r.Set(place, setting.encode())
		}
		if _, target, err := r.wanted.parseKey(strings.Join(leaf.Keys, ".")); err != nil || target != setting.Target {
			renames = append(renames, tomlfile.Rename{Keys: leaf.Keys, To: r.wanted.SettingName(setting)})
		}
	}
	r.Rename(set, renames)
	for _, setting := range cue.Set {
		if !done.Sets(setting) {
			r.Set(set.With(r.wanted.SettingName(setting)), setting.encode())
		}
	}
}
