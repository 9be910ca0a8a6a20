package scene

import "slices"

// Merge returns s with the edits that lead from before to after, where all three
// share their IDs. What both have changed is as in after.
func (s *Scene) Merge(before, after *Scene) *Scene { return s.MergeCopy(before, after).Clone() }

// MergeCopy is to Merge what Copy is to Clone: it shares cues and nodes with s and after.
func (s *Scene) MergeCopy(before, after *Scene) *Scene {
	merged := s.Copy()
	merged.lastID = max(s.lastID, after.lastID)
	merged.Sources = mergeList(merged.Sources, before.Sources, after.Sources, func(x Source) int { return x.ID })
	merged.Groups = mergeList(merged.Groups, before.Groups, after.Groups, func(x Group) int { return x.ID })
	merged.Output.Microphones = slices.Clone(after.Output.Microphones)
	cuesEdited := !before.SameCues(after)
	if cuesEdited {
		merged.Cues = mergeList(slices.Clone(s.Cues), before.Cues, after.Cues, func(x Cue) int { return x.ID })
	}
	for i, g := range merged.Groups {
		old, now := before.GroupIndex(g.ID), after.GroupIndex(g.ID)
		if old >= 0 && now >= 0 && before.Groups[old].Name != after.Groups[now].Name {
			_ = merged.renameGroup(i, Text(after.Groups[now].Name)) // a clash is for Validate to report
			merged.Groups[i].Name = after.Groups[now].Name
		}
	}
	for _, change := range Changes(before, after) {
		if p, index := merged.locate(change); p != nil {
			p.put(merged, index, change.Value)
		}
	}
	for i := range merged.Sources {
		merged.mergeSource(i, before, after)
	}
	for i := 0; cuesEdited && i < len(merged.Cues); i++ {
		cue := &merged.Cues[i]
		if old, now := before.CueNumber(cue.ID), after.CueNumber(cue.ID); old > 0 && now > 0 {
			cue.merge(&before.Cues[old-1], &after.Cues[now-1])
		}
	}
	if !merged.sameIDs(s) || !merged.sameIDs(after) {
		merged.DropStraySettings()
	}
	return merged
}

// mergeSource takes a source's new path, and settles what the two edits disagree on.
func (s *Scene) mergeSource(index int, before, after *Scene) {
	source := &s.Sources[index]
	if old, now := before.SourceIndex(source.ID), after.SourceIndex(source.ID); old >= 0 && now >= 0 {
		edited := &after.Sources[now]
		if !before.Sources[old].Path.sameNodes(edited.Path) {
			source.Path.Nodes = edited.Path.Nodes
			source.Path.Share = edited.Path.Share
		}
	}
	if s.checkMembership(source.Group) != nil {
		source.Group = ""
	}
	s.settleNumber(index)
}

func (c *Cue) merge(before, after *Cue) {
	if c.Equal(before) {
		*c = *after
		return
	}
	if after.Name != before.Name {
		c.Name = after.Name
	}
	if after.Number != before.Number {
		c.Number = after.Number
	}
	if after.heading().timing != before.heading().timing {
		c.At, c.AfterS, c.AfterEnd = after.At, after.AfterS, after.AfterEnd
	}
	if after.Curve != before.Curve {
		c.Curve = after.Curve
	}
	c.Start = without(c.Start, without(before.Start, after.Start))
	c.Stop = without(c.Stop, without(before.Stop, after.Stop))
	c.PutPieces(without(after.Start, before.Start), without(after.Stop, before.Stop))
	if after.FadeS != before.FadeS {
		c.FadeS = after.FadeS
	}
	c.Set = slices.DeleteFunc(slices.Clone(c.Set), func(x Setting) bool { return before.Sets(x) && !after.Sets(x) })
	for _, setting := range after.Set {
		if !slices.Contains(before.Set, setting) {
			c.Put(setting)
		}
	}
}

// mergeList returns own with the additions, removals and moves that lead from before to after.
func mergeList[T any](own, before, after []T, idOf func(T) int) []T {
	if slices.EqualFunc(before, after, func(a, b T) bool { return idOf(a) == idOf(b) }) {
		return own
	}
	indexIn := func(list []T, item T) int {
		return slices.IndexFunc(list, func(other T) bool { return idOf(other) == idOf(item) })
	}
	own = slices.DeleteFunc(own, func(item T) bool { return indexIn(before, item) >= 0 && indexIn(after, item) < 0 })
	var oldPlaces []int
	for _, item := range after {
		if place := indexIn(before, item); place >= 0 {
			oldPlaces = append(oldPlaces, place)
		}
	}
	if !slices.IsSorted(oldPlaces) {
		moved := slices.DeleteFunc(slices.Clone(own), func(item T) bool { return indexIn(after, item) < 0 })
		slices.SortFunc(moved, func(a, b T) int { return indexIn(after, a) - indexIn(after, b) })
		for i := range own {
			if indexIn(after, own[i]) >= 0 {
				own[i] = moved[0]
				moved = moved[1:]
			}
		}
	}
	next := 0
	for _, item := range after {
		switch place := indexIn(own, item); {
		case place >= 0:
			next = place + 1
		case indexIn(before, item) < 0:
			own = slices.Insert(own, next, item)
			next++
		}
	}
	return own
}

// adoptIDs gives the sources, groups and cues of a scene that was just read the
// IDs that they have in an earlier one. New ones get IDs above lastID.
func (s *Scene) adoptIDs(earlier *Scene, lastID int) {
	s.lastID = max(lastID, earlier.highestID())
	adopted := map[int]int{0: 0}
	adopt := func(id *int, match int, earlierID func(int) int) {
		fresh := s.lastID + 1
		if match >= 0 {
			fresh = earlierID(match)
		}
		s.lastID = max(s.lastID, fresh)
		adopted[*id] = fresh
		*id = fresh
	}
	for i, match := range pair(s.Sources, earlier.Sources, sourceLikenesses...) {
		adopt(&s.Sources[i].ID, match, func(k int) int { return earlier.Sources[k].ID })
	}
	for i, match := range pair(s.Groups, earlier.Groups, func(a, b *Group) bool { return a.Name == b.Name }) {
		adopt(&s.Groups[i].ID, match, func(k int) int { return earlier.Groups[k].ID })
	}
	for _, cue := range s.Cues {
		for i := range cue.Set {
			cue.Set[i].Target = adopted[cue.Set[i].Target]
		}
		for _, ids := range [][]int{cue.Start, cue.Stop} {
			for i := range ids {
				ids[i] = adopted[ids[i]]
			}
		}
	}
	for i, match := range pair(s.Cues, earlier.Cues, (*Cue).Equal,
		func(a, b *Cue) bool { return a.Name != "" && a.Name == b.Name },
		(*Cue).sameActions) {
		adopt(&s.Cues[i].ID, match, func(k int) int { return earlier.Cues[k].ID })
	}
}

func sameSignal(a, b *Source) bool {
	return a.File == b.File && a.Channel == b.Channel && a.Input == b.Input
}

// sourceLikenesses go from the surest sign that two sources are one to the weakest.
var sourceLikenesses = []func(a, b *Source) bool{
	func(a, b *Source) bool { return a.Name == b.Name && sameSignal(a, b) && a.Position == b.Position },
	func(a, b *Source) bool { return a.Name == b.Name && sameSignal(a, b) },
	func(a, b *Source) bool { return a.Name == b.Name && a.Name != "" },
	sameSignal,
}

// pair returns for each item the index of the earlier one that it is, or −1. In
// lists of one length, what no likeness finds is taken to have kept its place.
func pair[T any](items, earlier []T, likenesses ...func(a, b *T) bool) []int {
	matches := slices.Repeat([]int{-1}, len(items))
	taken := make([]bool, len(earlier))
	for _, alike := range likenesses {
		for i := range items {
			for k := 0; k < len(earlier) && matches[i] < 0; k++ {
				if !taken[k] && alike(&items[i], &earlier[k]) {
					matches[i] = k
					taken[k] = true
				}
			}
		}
	}
	for i := range items {
		if matches[i] < 0 && len(items) == len(earlier) && !taken[i] {
			matches[i] = i
		}
	}
	return matches
}
