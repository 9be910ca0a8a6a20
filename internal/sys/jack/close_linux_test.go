package jack_test

import (
	"runtime"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nave/nave/internal/sys/jack/jacktest"
	"github.com/nave/nave/internal/testenv"
)

// A thread that libjack cancels in Go never finishes its cycle, and Go waits for it at the next collection.
func TestCloseLetsTheAudioThreadFinishItsCycle(t *testing.T) {
	server := jacktest.Start(t, 48000, 256)
	var hold, holding, finished atomic.Bool
	client := server.Client("slow", 1, nil, func(_, _ [][]float32) {
		if hold.CompareAndSwap(true, false) {
			holding.Store(true)
			time.Sleep(500 * time.Millisecond)
			finished.Store(true)
		}
	})
	hold.Store(true)
	testenv.Eventually(t, "a cycle", holding.Load)
	server.Stop(syscall.SIGKILL)
	client.Close()
	if !finished.Load() {
		t.Fatal("Close has ended the audio thread in the middle of a cycle")
	}
	runtime.GC()
}

// Close cannot wait for a thread that has yet to enter Go, and libjack would cancel it on its way in.
func TestActivateReturnsOnceTheAudioThreadRuns(t *testing.T) {
	var ran atomic.Bool
	jacktest.Start(t, 48000, 4096).Client("brief", 1, nil, func(_, _ [][]float32) { ran.Store(true) })
	if !ran.Load() {
		t.Error("no cycle has run")
	}
}
