package jack

import (
	"time"
	"unsafe"

	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/dynlib"
)

// cycle is the audio thread's work in one period, whose length it returns.
func (c *Client) cycle(native *dynlib.Caller, handle uintptr, frames uint32, process audio.Process) time.Duration {
	start := time.Now()
	// The rate's callback comes on another thread, and so not between two given cycles.
	rate := int32(native.Call(c.lib.getRate, handle))
	c.rate.Store(rate)
	period := time.Duration(frames) * time.Second / time.Duration(max(rate, 1))
	// Neither server lets a buffer's address be kept from one cycle to the next.
	ports := c.ports.Load()
	ports.fetchBuffers(native, c.lib.getBuffer, uintptr(frames))
	for i, address := range ports.addresses {
		if address == nil {
			return period // the server is taking the port away
		}
		ports.buffers[i] = unsafe.Slice(address, frames)
	}
	process(ports.buffers[:ports.inputs], ports.buffers[ports.inputs:])
	work := time.Since(start)
	if !c.freewheel.Load() && rate > 0 {
		late := work > period || uint32(native.Call(c.lib.framesSinceCycleStart, handle)) > frames
		c.counts.Add(work, period, late)
	}
	c.counts.Cycles.Add(1)
	return period
}
