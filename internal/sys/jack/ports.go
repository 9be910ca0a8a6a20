package jack

import (
	"fmt"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/finding"
)

// portSet is the client's ports, inputs first. Adding one makes a new set.
type portSet struct {
	inputs  int
	handles []uintptr
	names   []string
	// The audio thread's.
	addresses []*float32
	buffers   [][]float32
}

// AddInputs registers ports in_N, up to a number. It may be called while active.
func (c *Client) AddInputs(upTo int) error {
	for n := c.ports.Load().inputs + 1; n <= upTo; n++ {
		if err := c.register(c.Input(n), portInput); err != nil {
			return err
		}
	}
	return nil
}

// AddOutputs registers a port out_N for each number.
func (c *Client) AddOutputs(numbers ...int) error {
	for _, n := range numbers {
		if err := c.register(c.Output(n), portOutput); err != nil {
			return err
		}
	}
	return nil
}

// Input returns the full name of an input port.
func (c *Client) Input(n int) string { return fmt.Sprintf("%s:in_%d", c.name, n) }

// Output returns the full name of an output port.
func (c *Client) Output(n int) string { return fmt.Sprintf("%s:out_%d", c.name, n) }

func (c *Client) register(name string, flags uintptr) error {
	shortName := strings.TrimPrefix(name, c.name+":")
	handle := c.lib.register(c.handle, shortName, audioType, flags, 0)
	if handle == 0 {
		return c.noRoomFor(name)
	}
	old := c.ports.Load()
	set := &portSet{inputs: old.inputs}
	at := len(old.handles)
	if flags == portInput {
		at = set.inputs
		set.inputs++
	}
	set.handles = slices.Insert(slices.Clone(old.handles), at, handle)
	set.names = slices.Insert(slices.Clone(old.names), at, name)
	set.addresses = make([]*float32, len(set.handles))
	set.buffers = make([][]float32, len(set.handles))
	c.ports.Store(set)
	return nil
}

func (c *Client) noRoomFor(port string) error {
	if c.lib.isPipeWire() {
		return fmt.Errorf("PipeWire has no room for the port %s; raise jack.max-client-ports in its jack.conf", port)
	}
	return finding.NoRoomForPort.Err(port)
}
