package control

import (
	"errors"
	"slices"

	"github.com/nave/nave/scene"
)

// SetInputPorts is for the host: it lists the ports that can feed a source.
func (h *Hub) SetInputPorts(ports []string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.inputPorts = slices.Clone(ports)
}

// InputPorts returns what the host last listed. It must not be changed.
func (h *Hub) InputPorts() []string {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.inputPorts
}

// Patch feeds a source from a port, in place of its file if it has one. No port unpatches it.
func (h *Hub) Patch(sourceID int, port string) error {
	return h.Edit(func(s *scene.Scene) error {
		index := s.SourceIndex(sourceID)
		if index < 0 {
			return errors.New("that source is no longer there")
		}
		src := s.Sources[index]
		// An input that others share would bring them the port too.
		shared := slices.ContainsFunc(s.Sources, func(o scene.Source) bool {
			return o.Input == src.Input && o.ID != src.ID
		})
		if port != "" && (src.Input == 0 || shared) {
			if err := s.Set("source.input", index, scene.Number(float64(firstFreeInput(s)))); err != nil {
				return err
			}
		}
		return s.Set("source.connect", index, scene.Text(port))
	})
}
