//go:build !go1.27

package jack

import "testing"

func TestRenewingATimeSliceCountsAsATripThroughTheScheduler(t *testing.T) {
	if !canRenewTimeSlice() {
		t.Fatal("the runtime's layout is not the one expected")
	}
	procPin()
	_, before, _ := readTick()
	renewTimeSlice()
	_, after, _ := readTick()
	procUnpin()
	if after != before+1 {
		t.Errorf("the tick went from %d to %d", before, after)
	}
}
