package jack

import (
	"errors"
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/ebitengine/purego"

	"github.com/nave/nave/internal/sys/audio"
)

// Constants of jack/types.h.
const (
	optionNoStart    = 0x01
	optionServerName = 0x04
	statusNoServer   = 0x10
	portInput        = 1
	portOutput       = 2
	portPhysical     = 4
	captureLatency   = 0
	playbackLatency  = 1
	audioType        = "32 bit float mono audio"
)

type (
	// Link is a connection between two ports.
	Link = audio.Link
	// Counts is how a client's cycles went.
	Counts = audio.Counts
)

// Client is a connection to a server. It is an audio.Client.
type Client struct {
	lib        *library
	handle, id uintptr
	name       string
	system     audio.System
	process    audio.Process
	counts     *Counts
	latency    latency
	graph      graphCache
	thread     threadState

	ports                 atomic.Pointer[portSet]
	rate                  atomic.Int32
	serverGone, freewheel atomic.Bool
}

var lastID atomic.Uintptr

// Open joins the jackd that $JACK_DEFAULT_SERVER names, or the default one. It
// never starts a server.
func Open(name string) (*Client, error) { return open(audio.JACK, name) }

// OpenPipeWire joins PipeWire through its own libjack, with or without pw-jack.
func OpenPipeWire(name string) (*Client, error) { return open(audio.PipeWire, name) }

func open(backend audio.Backend, name string) (*Client, error) {
	lib, err := libraryFor(backend)
	if err != nil {
		return nil, err
	}
	// The size counts the final zero, and jackd takes one letter fewer than it says.
	switch longest := int(lib.clientNameSize()) - 2; {
	case name == "":
		return nil, errors.New("the client name is empty")
	case len(name) > longest:
		return nil, fmt.Errorf("the client name %q is too long: it has %d bytes, and %s takes %d",
			name, len(name), backend, longest)
	}
	c := &Client{lib: lib, name: name, system: lib.system, id: lastID.Add(1)}
	if err := c.join(); err != nil {
		return nil, err
	}
	if c.nameIsTaken() {
		c.Close()
		return nil, fmt.Errorf("the client name %q %w on %s, perhaps by another nave",
			name, audio.ErrNameTaken, backend)
	}
	rate, _, _ := purego.SyscallN(lib.getRate, c.handle)
	c.rate.Store(int32(rate))
	c.ports.Store(&portSet{})
	return c, nil
}

func (c *Client) join() error {
	// libjack does not see what this process has set in its own environment.
	// The name is a variadic argument, which only Linux passes as any other.
	options := int32(optionNoStart)
	server := os.Getenv("JACK_DEFAULT_SERVER")
	if server != "" && !c.lib.isPipeWire() {
		c.system.Detail = "server " + server
		if runtime.GOOS == "linux" {
			options |= optionServerName
		}
	}
	var status int32
	c.handle = c.lib.open(c.name, options, &status, server)
	switch {
	case c.handle != 0:
		return nil
	case status&statusNoServer != 0:
		return notRunning(c.system.Backend, server)
	}
	return fmt.Errorf("%s refuses the client %q, with the status %#x; its log may say why", c.system, c.name, status)
}

// nameIsTaken looks at a client that has just joined. Asked for an exact name, jackd would
// fail as it does for any other cause, so it may choose another. PipeWire lets two have one.
func (c *Client) nameIsTaken() bool {
	hasName := func(port string) bool { return strings.HasPrefix(port, c.name+":") }
	ports := c.lib.takeNames(c.lib.ports(c.handle, 0, audioType, 0))
	return c.lib.clientName(c.handle) != c.name || slices.ContainsFunc(ports, hasName)
}

// System returns which server this is.
func (c *Client) System() audio.System { return c.system }

// Rate returns the sample rate of the latest cycle.
func (c *Client) Rate() int { return int(c.rate.Load()) }

// Gone reports whether the server has died or dropped the client, or it has been closed.
func (c *Client) Gone() bool { return c.serverGone.Load() || c.thread.closing.Load() }

// Freewheeling reports whether the server runs as fast as it can.
func (c *Client) Freewheeling() bool { return c.freewheel.Load() }

// Activate starts to call process on the audio thread, and counts its cycles.
// Its outputs are reported as latencySamples later than its inputs.
func (c *Client) Activate(process audio.Process, latencySamples int, counts *Counts) error {
	audio.ReserveThreads()
	c.process = process
	c.counts = counts
	c.latency.samples.Store(uint32(latencySamples))
	if c.lib.isPipeWire() {
		c.deferLatencyReports()
	}
	clients.Store(c.id, c)
	for _, callback := range append([]callback{c.lib.thread.entry}, c.lib.callbacks...) {
		purego.SyscallN(callback.setter, c.handle, callback.function, c.id)
	}
	cyclesBefore := counts.Cycles.Load()
	if c.lib.activate(c.handle) != 0 {
		return errors.New(string(c.system.Backend) + " does not activate the client")
	}
	c.graph.watching = true
	c.graph.changes.Add(1)
	c.awaitCycle(cyclesBefore)
	if c.lib.isPipeWire() {
		c.SetLatency(latencySamples)
	}
	return nil
}

// awaitCycle waits for the first cycle. Before it PipeWire gives the rate that the client would
// like and not its own, and Close cannot keep jackd's libjack from cancelling the thread inside Go.
func (c *Client) awaitCycle(cyclesBefore int64) {
	deadline := time.Now().Add(time.Second)
	for c.counts.Cycles.Load() == cyclesBefore && time.Now().Before(deadline) {
		time.Sleep(time.Millisecond)
	}
}

// Close leaves the server. process is not called after it.
func (c *Client) Close() {
	if c.handle != 0 {
		c.thread.closing.Store(true)
		c.latency.stopReports()
		if !c.lib.isPipeWire() {
			c.thread.awaitReady()
		}
		c.lib.close(c.handle)
		clients.Delete(c.id)
		c.handle = 0
	}
}
