package rooms

import (
	"cmp"
	"slices"
	"testing"

	"github.com/nave/nave/convolver"
	"github.com/nave/nave/engine/internal/timeline"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// countingWalls gives each room a slot of its own, and notes which were held meanwhile.
type countingWalls struct {
	rooms int
	held  []int
	heard *convolver.Responses
}

func (w *countingWalls) Prepare(room *Room, held []int) error {
	w.rooms++
	w.held = held
	room.Responses, room.FacetSlots = new(convolver.Responses), []int{w.rooms}
	return nil
}

func (w *countingWalls) Heard() *convolver.Responses { return w.heard }

func TestTheSlotsOfRoomsThatSoundOrStandByAreHeld(t *testing.T) {
	const rate = 8000
	measured := &rir.Room{Rate: rate, Box: spatial.Shoebox{Size: spatial.Vec{X: 4, Y: 5, Z: 3}}}
	for w := range measured.Walls {
		measured.Walls[w] = []float32{0, 1}
	}
	delayedBy := func(ms float64) *scene.Scene {
		s := scene.Default()
		s.Rate, s.Room.PredelayMs = rate, ms
		return s
	}
	walls := &countingWalls{}
	var jobs []func() func() error
	l := &Loader{Preparer: NewPreparer(delayedBy(0), measured, true), Walls: walls}
	l.Background = func(work func() func() error) { jobs = append(jobs, work) }
	var err error
	l.Playing, err = l.Prepare(delayedBy(1), nil, true)
	if err := cmp.Or(err, walls.Prepare(l.Playing, nil)); err != nil {
		t.Fatal(err)
	}
	want := func(what string, held []int, state *scene.Scene, coming ...timeline.Coming) {
		t.Helper()
		for l.Follow(state, coming); len(jobs) > 0; jobs = jobs[1:] {
			if err := jobs[0]()(); err != nil {
				t.Fatal(err)
			}
		}
		if !slices.Equal(walls.held, held) {
			t.Errorf("%s: the slots %v are held, want %v", what, walls.held, held)
		}
	}
	want("the first plays", []int{1}, delayedBy(2))
	want("the first fades into the second", []int{1, 2}, delayedBy(3))
	walls.heard = l.Playing.Responses
	next := timeline.Coming{State: delayedBy(4)}
	want("the third is heard alone", []int{3}, delayedBy(3), next)
	want("the fourth stands by", []int{3, 4}, delayedBy(5), next)
}
