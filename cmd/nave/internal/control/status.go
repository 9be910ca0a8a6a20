package control

import (
	"cmp"
	"sync/atomic"
)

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

// Latest holds the value that was set last, which must not be changed.
type Latest[T any] struct{ value atomic.Pointer[T] }

// Set replaces the value.
func (l *Latest[T]) Set(value T) { l.value.Store(&value) }

// Get returns the value, or before the first Set its zero.
func (l *Latest[T]) Get() T { return *cmp.Or(l.value.Load(), new(T)) }
