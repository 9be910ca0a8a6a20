package device

import (
	"fmt"
	"os"
	"slices"

	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/jack"
	"github.com/nave/nave/internal/sys/portaudio"
)

// List is all that can be played on.
type List struct {
	Servers []Server           `json:"servers"`
	Devices []portaudio.Device `json:"devices"`
	// Unavailable says why each of the other back ends is missing.
	Unavailable []string `json:"unavailable"`
}

// Server is a running jackd or PipeWire.
type Server struct {
	Name  audio.Backend `json:"name"`
	Rate  int           `json:"rate"`
	Cards []Card        `json:"cards"`
}

// Card is the ports of a sound card, or of a program if it is not physical.
type Card struct {
	Name     string   `json:"name"`
	Physical bool     `json:"physical"`
	Playback []string `json:"playback"`
	Capture  []string `json:"capture"`
}

// Find asks every back end what it has.
func Find() (List, error) {
	list := List{Servers: []Server{}, Devices: []portaudio.Device{}, Unavailable: []string{}}
	backends, err := allowedBackends()
	for _, backend := range backends {
		if err := list.add(backend); err != nil {
			list.Unavailable = append(list.Unavailable, err.Error())
		}
	}
	return list, err
}

func (l *List) add(backend audio.Backend) error {
	if backend == audio.PortAudio {
		jack.Silence()
		devices, err := portaudio.Devices()
		if err == nil && len(devices) == 0 {
			return &audio.UnavailableError{Reason: "PortAudio finds no device that is free"}
		}
		l.Devices = append(l.Devices, devices...)
		return err
	}
	client, err := joinServer(backend, fmt.Sprint("nave-devices-", os.Getpid()))
	if err != nil {
		return err
	}
	defer client.Close()
	// Only a client that runs learns PipeWire's present rate.
	if err := client.Activate(func(_, _ [][]float32) {}, 0, new(audio.Counts)); err != nil {
		return err
	}
	l.Servers = append(l.Servers, Server{Name: backend, Rate: client.Rate(), Cards: bothSides(client.Graph())})
	return nil
}

func bothSides(graph *audio.Graph) []Card {
	cards := []Card{}
	cardOf := func(side audio.Card) *Card {
		i := slices.IndexFunc(cards, func(c Card) bool { return c.Name == side.Name })
		if i < 0 {
			i = len(cards)
			cards = append(cards, Card{Name: side.Name, Playback: []string{}, Capture: []string{}})
		}
		cards[i].Physical = cards[i].Physical || side.Physical
		return &cards[i]
	}
	for _, side := range graph.Cards(audio.Playback) {
		card := cardOf(side)
		card.Playback = append(card.Playback, side.Ports...)
	}
	for _, side := range graph.Cards(audio.Capture) {
		card := cardOf(side)
		card.Capture = append(card.Capture, side.Ports...)
	}
	return cards
}
