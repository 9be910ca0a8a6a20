// Package device chooses the sound system that a command plays on, and the ports
// that its channels go to.
package device

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/jack"
	"github.com/nave/nave/internal/sys/portaudio"
)

// backendsVariable is the environment variable that lists the back ends to try, in order.
const backendsVariable = "NAVE_BACKENDS"

// allowedBackends returns those that may be used, best first.
func allowedBackends() ([]audio.Backend, error) {
	all := []audio.Backend{audio.JACK, audio.PipeWire, audio.PortAudio}
	list := os.Getenv(backendsVariable)
	if list == "" {
		return all, nil
	}
	var chosen []audio.Backend
	for name := range strings.SplitSeq(list, ",") {
		isNamed := func(b audio.Backend) bool { return strings.EqualFold(string(b), strings.TrimSpace(name)) }
		i := slices.IndexFunc(all, isNamed)
		if i < 0 {
			return nil, fmt.Errorf("%s has %q; want a list of jack, pipewire and portaudio", backendsVariable, name)
		}
		chosen = append(chosen, all[i])
	}
	return chosen, nil
}

// Opener opens clients. After the first it keeps to that server or card: a concert
// whose interface is unplugged must not go on from the laptop's loudspeakers.
type Opener struct {
	// Name is what the client's ports begin with.
	Name string
	// PortAudio is used at once if it names a device, and else where no server answers.
	PortAudio portaudio.Options

	backend   audio.Backend
	ownChoice bool // the device in PortAudio is not one that the user named
}

// Open returns a client on the first back end that is available.
func (o *Opener) Open() (audio.Client, error) {
	backends, err := allowedBackends()
	switch {
	case err != nil:
		return nil, err
	case o.backend != "":
		return o.open(o.backend)
	case o.PortAudio.Device != "" || o.PortAudio.InputDevice != "":
		return o.open(audio.PortAudio)
	}
	reasons := finding.NothingToPlayOn.Text()
	for _, backend := range backends {
		client, err := o.open(backend)
		if !IsUnavailable(err) {
			return client, err
		}
		reasons += "\n  " + err.Error()
	}
	return nil, &audio.UnavailableError{Reason: reasons}
}

func (o *Opener) open(backend audio.Backend) (audio.Client, error) {
	if backend == audio.PortAudio {
		return o.openCard()
	}
	client, err := joinServer(backend, o.Name)
	if errors.Is(err, audio.ErrNameTaken) {
		return nil, finding.ClientNameTaken.Err(err)
	}
	if err != nil {
		return nil, err
	}
	o.backend = backend
	return client, nil
}

func joinServer(backend audio.Backend, name string) (*jack.Client, error) {
	if backend == audio.PipeWire {
		return jack.OpenPipeWire(name)
	}
	return jack.Open(name)
}

func (o *Opener) openCard() (audio.Client, error) {
	jack.Silence()
	client, err := portaudio.Open(o.Name, o.PortAudio)
	if err != nil {
		return nil, err
	}
	o.backend = audio.PortAudio
	// A name that the user gave stays, since ALSA may number the card anew.
	if o.PortAudio.Device == "" || o.PortAudio.Device == "default" {
		o.ownChoice = o.PortAudio.Device == ""
		o.PortAudio.Device = client.Device().Label()
	}
	return client, nil
}

// Reconsider tells the opener how many outputs there are, which a scene shows only once it
// has a rate. It reports whether the client should be closed, for a larger card to be tried.
func (o *Opener) Reconsider(client audio.Client, outputs int) bool {
	if !o.ownChoice || o.PortAudio.Outputs > 0 {
		return false
	}
	o.PortAudio.Outputs = outputs
	if len(client.Graph().Names(audio.Playback)) >= outputs {
		return false
	}
	o.PortAudio.Device = ""
	return true
}

// IsUnavailable reports whether an error only says that a server or card is not there.
func IsUnavailable(err error) bool { return errors.As(err, new(*audio.UnavailableError)) }
