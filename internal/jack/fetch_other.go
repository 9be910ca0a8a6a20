//go:build !linux || !amd64

package jack

func (s *portSet) fetch(c *caller, getBuffer, frames uintptr) { s.fetchEach(c, getBuffer, frames) }
