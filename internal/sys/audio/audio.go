// Package audio is what nave needs of a sound system. The packages jack and
// portaudio provide it.
package audio

import (
	"errors"
	"fmt"
	"runtime"
)

// Process fills out from in, a period at a time, on the audio thread.
type Process = func(in, out [][]float32)

// Silence is the Process that plays nothing.
func Silence(_, out [][]float32) {
	for _, x := range out {
		clear(x)
	}
}

// Client is a set of ports on a server or a sound card. Its methods belong to one
// goroutine, apart from those of State.
type Client interface {
	State
	Patchbay

	// AddInputs adds ports in_N, up to a number. It may be called while active.
	AddInputs(upTo int) error
	// AddOutputs adds a port out_N for each number.
	AddOutputs(numbers ...int) error
	// Activate starts to call process, and counts its cycles. The outputs are
	// declared as latencySamples later than the inputs.
	Activate(process Process, latencySamples int, counts *Counts) error
	// SetLatency changes what Activate has declared.
	SetLatency(samples int)
	// Close ends the client, if it is still open. process is not called after it.
	Close()
}

// State may be read from any goroutine, and from the audio thread.
type State interface {
	// System returns what the client runs on.
	System() System
	// Rate returns the sample rate of the present cycle. A server may change it.
	Rate() int
	// Gone reports whether the server has died, or the card has been unplugged.
	Gone() bool
	// Freewheeling reports whether cycles come faster than real time.
	Freewheeling() bool
}

// Patchbay sees and makes a client's links.
type Patchbay interface {
	// Input and Output return the full names of the client's own ports.
	Input(n int) string
	Output(n int) string
	// Graph returns the same pointer for as long as nothing has changed.
	Graph() *Graph
	// PortName returns the name that Graph has for a port or its alias, or "".
	PortName(name string) string
	// Connect makes those of the links that are not there yet.
	Connect(links ...Link) error
	Disconnect(link Link)
}

// Backend is a kind of sound system.
type Backend string

// The back ends, under the names that messages use.
const (
	JACK      Backend = "JACK"
	PipeWire  Backend = "PipeWire"
	PortAudio Backend = "PortAudio"
)

// System is one server or device.
type System struct {
	Backend Backend
	Detail  string // its version or name; may be empty
}

func (s System) String() string {
	if s.Detail == "" {
		return string(s.Backend)
	}
	return fmt.Sprintf("%s (%s)", s.Backend, s.Detail)
}

// UnavailableError says that a back end is not installed, not running or without
// a device, so that another may be tried.
type UnavailableError struct{ Reason string }

func (e *UnavailableError) Error() string { return e.Reason }

// ErrNameTaken is in the error for a client whose name another has.
var ErrNameTaken = errors.New("is taken")

// ReserveThreads lets Go run more threads at once: the audio thread needs a free
// P each time it comes back from C.
func ReserveThreads() {
	const spareThreads = 6
	runtime.GOMAXPROCS(max(runtime.GOMAXPROCS(0), runtime.NumCPU()+spareThreads))
}
