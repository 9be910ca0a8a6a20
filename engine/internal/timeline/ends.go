package timeline

import "github.com/nave/nave/scene"

// Ends follows the files of a piece from one timed cue to the next.
type Ends map[playedFile]placedFile

type playedFile struct {
	sourceID int
	name     string
	channel  int
}

// placedFile is a file's length, and where on the transport its latest entrance has put it.
type placedFile struct {
	frames, origin int64
	entrance       Entrance
}

// Of returns where the files of a timeline's state end, before its next timed cue. Loops
// play through the last cue's fade, and then one round. framesOf is asked once for each file.
func (ends Ends) Of(t Timeline, framesOf func(s *scene.Scene, index int) (int64, error)) (end int64, err error) {
	_, until := t.NextTimed()
	for i := range t.State.Sources {
		src := &t.State.Sources[i]
		stop := t.StopOf(src.ID)
		if src.File == "" || src.Paused || stop.Set && stop.Value.Length == 0 {
			continue
		}
		key := playedFile{src.ID, src.File, src.Channel}
		f, known := ends[key]
		if !known {
			f.frames, err = framesOf(t.State, i)
			if err != nil {
				return 0, err
			}
		}
		entrance := t.EntranceOf(src)
		if entrance != f.entrance && entrance.Kind != WithPiece {
			f.origin = entrance.Frame
			if entrance.Kind == OnGo { // the clock has passed its cue on the way to another
				f.origin = t.Armed
			}
		}
		f.entrance = entrance
		ends[key] = f
		own := f.origin + f.frames
		if src.Loop {
			round := max(f.frames, t.Rate.Frames(src.Path.Seconds(t.Rate.Seconds(f.frames))))
			own = max(t.Armed, f.origin, t.CueFade.Start+t.CueFade.Length) + round
		}
		if src.Loop && until != Never {
			own = until
		}
		if over := stop.Value.Start + stop.Value.Length; stop.Set && (src.Loop || over < own) {
			own = over
		}
		end = max(end, min(own, until))
	}
	return end, nil
}
