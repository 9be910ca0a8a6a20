package control

// Status is how the host of the engine is doing.
type Status struct {
	Connected  bool    `json:"connected"`
	Load       float64 `json:"load"` // the share of a period that the audio thread works
	Cycles     int64   `json:"cycles"`
	LateCycles int64   `json:"late_cycles"`
	Xruns      int64   `json:"xruns"`
}

// LoadMeter turns running totals into the load since it was last asked.
type LoadMeter struct{ work, period int64 }

// Next takes the time worked and the time played so far.
func (m *LoadMeter) Next(work, period int64) float64 {
	load := float64(work-m.work) / float64(max(period-m.period, 1))
	*m = LoadMeter{work, period}
	return load
}

// Status returns what the host last set.
func (h *Hub) Status() Status {
	h.mu.Lock()
	defer h.mu.Unlock()
	return h.status
}

// SetStatus is for the host.
func (h *Hub) SetStatus(s Status) {
	h.mu.Lock()
	defer h.mu.Unlock()
	h.status = s
}
