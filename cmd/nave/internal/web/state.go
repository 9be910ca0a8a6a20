package web

import (
	"math"
	"net/http"
	"reflect"
	"slices"

	"github.com/nave/nave/engine"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// point is x, y and z in metres.
type point [3]float64

func pointOf(v spatial.Vec) point { return point{v.X, v.Y, v.Z} }

func (p point) vec() spatial.Vec { return spatial.Vec{X: p[0], Y: p[1], Z: p[2]} }

// roundedPoint returns a position to the millimetre, which keeps messages short.
func roundedPoint(v spatial.Vec) point {
	return point{round(v.X, 1e3), round(v.Y, 1e3), round(v.Z, 1e3)}
}

func round(x, steps float64) float64 { return math.Round(x*steps) / steps }

// state is the scene. After the first, a state leaves out the sources, the cue list and the rig that are as they were.
type state struct {
	Revision int                    `json:"revision"`
	Settings map[string]scene.Value `json:"settings"`
	Order    []int                  `json:"order"` // the IDs of all sources
	Sources  []sourceState          `json:"sources"`
	Groups   []groupState           `json:"groups"`
	Cues     []cueState             `json:"cues,omitzero"`
	Ports    []string               `json:"ports"` // that can feed a source
	Room     roomState              `json:"room"`
	Rig      *rig                   `json:"rig,omitempty"`
}

type sourceState struct {
	ID       int                    `json:"id"`
	Number   int                    `json:"number"` // in OSC and ADM
	Settings map[string]scene.Value `json:"settings"`
	Path     pathState              `json:"path"`
}

type groupState struct {
	ID       int                    `json:"id"`
	Settings map[string]scene.Value `json:"settings"`
}

type roomState struct {
	Serial  int     `json:"serial"` // grows when other responses play
	Name    string  `json:"name"`
	Credit  string  `json:"credit"`
	Low     point   `json:"low"` // corners, seen from the listener
	High    point   `json:"high"`
	MergeMs float64 `json:"merge_ms"` // the default, √V
	Facets  int     `json:"facets"`   // how many it has
}

// rig is what stays the same while an engine runs.
type rig struct {
	Rate      int       `json:"rate"`
	LatencyMs float64   `json:"latency_ms"`
	Channels  []int     `json:"channels"` // of the output meters
	Speakers  []speaker `json:"speakers"`
	Preview   bool      `json:"preview"`
	UploadMiB int       `json:"upload_mib"`
	// LockedKeys are the parameters that the page may not set while the lock is on.
	LockedKeys []string `json:"locked_keys"`
}

type speaker struct {
	Channel  int          `json:"channel"`
	Position point        `json:"position"`
	Normal   point        `json:"normal"`
	Role     spatial.Role `json:"role"`
}

// stateTracker remembers what one browser has been told.
type stateTracker struct {
	server     *Server
	scene      *scene.Scene
	engine     *engine.Engine
	room       *rir.Room
	roomSerial int
	revision   int
	ports      []string
}

// changes returns what the browser has yet to hear of, or nil.
func (t *stateTracker) changes() *state {
	s, revision := t.server.hub.Scene()
	e := t.server.hub.Engine()
	room := e.Room()
	ports := t.server.hub.InputPorts.Get()
	if s == t.scene && revision == t.revision && e == t.engine && room == t.room && slices.Equal(ports, t.ports) {
		return nil
	}
	if room != t.room {
		t.roomSerial++
	}
	box := boxOf(s, room)
	low, high := box.Corners()
	next := &state{
		Revision: revision,
		Settings: settingsOf(s, sceneParams, 0),
		Groups:   []groupState{},
		Ports:    append([]string{}, ports...),
		Order:    []int{},
		Sources:  []sourceState{},
		Room: roomState{
			Serial:  t.roomSerial,
			Name:    room.Name,
			Credit:  room.Credit,
			Low:     roundedPoint(low),
			High:    roundedPoint(high),
			MergeMs: rir.DefaultShape(box).MergeMs,
			Facets:  len(room.Facets),
		},
	}
	for i := range s.Sources {
		src := &s.Sources[i]
		next.Order = append(next.Order, src.ID)
		if t.scene == nil || i >= len(t.scene.Sources) || !reflect.DeepEqual(src, &t.scene.Sources[i]) {
			next.Sources = append(next.Sources, sourceState{
				ID:       src.ID,
				Number:   s.SourceNumber(i),
				Settings: settingsOf(s, sourceParams, i),
				Path:     pathStateOf(src.Path),
			})
		}
	}
	for i, group := range s.Groups {
		next.Groups = append(next.Groups, groupState{group.ID, settingsOf(s, scene.GroupParams(), i)})
	}
	if t.scene == nil || !sameCueStates(s, t.scene) {
		next.Cues = cueStatesOf(s)
	}
	if e != t.engine {
		next.Rig = t.server.rig(e)
	}
	t.scene = s
	t.engine = e
	t.room = room
	t.revision = revision
	t.ports = ports
	return next
}

func (s *Server) wholeState(*http.Request) (*state, error) {
	tracker := stateTracker{server: s}
	return tracker.changes(), nil
}

var (
	sceneParams  = slices.DeleteFunc(scene.Params(), scene.Param.PerSource)
	sourceParams = slices.DeleteFunc(scene.Params(), func(p scene.Param) bool { return !p.PerSource() })
)

// settingsOf returns some parameters of the scene, or of its source or group at an index.
func settingsOf(s *scene.Scene, params []scene.Param, index int) map[string]scene.Value {
	settings := map[string]scene.Value{}
	for _, p := range params {
		if v, err := s.Get(p.Key, index); err == nil {
			settings[p.Key] = v
		}
	}
	return settings
}

func boxOf(s *scene.Scene, room *rir.Room) spatial.Shoebox {
	if s.Room.Size.Set {
		return room.Box.Resize(s.Room.Size.Value)
	}
	return room.Box
}

func (s *Server) rig(e *engine.Engine) *rig {
	r := &rig{
		Rate:      e.Rate(),
		LatencyMs: 1000 * float64(e.LatencySamples()) / float64(e.Rate()),
		Channels:  e.Channels(),
		Speakers:  []speaker{},
		Preview:   s.preview != nil,
		UploadMiB: maxUploadBytes >> 20,

		LockedKeys: lockedKeys(),
	}
	layout := e.Layout()
	if r.Preview {
		layout = s.preview.currentLayout()
	}
	for _, one := range layout.Speakers {
		r.Speakers = append(r.Speakers, speaker{
			Channel:  one.Channel,
			Position: roundedPoint(one.Position),
			Normal:   roundedPoint(one.Normal),
			Role:     one.Role,
		})
	}
	return r
}
