package jack

import "unsafe"

// fetchLoop is the address of a routine that C can call, and that equals
// fetchEach. Crossing into C once and not for every port saves 20 µs a cycle on
// 224 ports, a third of what it takes to render them.
var fetchLoop uintptr

func (s *portSet) fetch(c *caller, getBuffer, frames uintptr) {
	if len(s.handles) < 2 {
		s.fetchEach(c, getBuffer, frames)
		return
	}
	c.call(fetchLoop, getBuffer, uintptr(unsafe.Pointer(&s.handles[0])), uintptr(unsafe.Pointer(&s.addresses[0])), uintptr(len(s.handles)), frames)
}
