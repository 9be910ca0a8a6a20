// Package jacktest runs a private dummy JACK server for a test.
package jacktest

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"
	"testing"

	"github.com/nave/nave/internal/sys/jack"
	"github.com/nave/nave/internal/testenv"
)

// Server is a jackd that waits for every client in every cycle, so that a loaded
// machine makes it slow and never makes it drop samples.
type Server struct {
	t   *testing.T
	cmd *exec.Cmd
}

// Isolate points the test and its child processes at a server name of their own.
func Isolate(t *testing.T) {
	testenv.Program(t, "jackd", "jackd2")
	t.Setenv("JACK_DEFAULT_SERVER", fmt.Sprint("nave-test-", os.Getpid()))
	t.Setenv("NAVE_BACKENDS", "jack") // never the user's PipeWire or sound card
	t.Setenv("JACK_NO_START_SERVER", "1")
	t.Setenv("JACK_NO_AUDIO_RESERVATION", "1")
}

// Start returns a running server with 8 capture and 8 playback ports.
func Start(t *testing.T, rate, period int) *Server {
	Isolate(t)
	lockOutOtherTests(t)
	s := &Server{t: t}
	t.Cleanup(func() {
		if s.cmd.Process == nil {
			return
		}
		// A server that dies keeps one of the machine's eight places, until
		// another of its name ends in good order.
		s.Stop(syscall.SIGTERM)
		if !s.cmd.ProcessState.Success() {
			s.Restart(rate, period)
			s.Stop(syscall.SIGTERM)
		}
	})
	s.Restart(rate, period)
	return s
}

// lockOutOtherTests waits until no other process is in a JACK test. A client's socket
// is named without its server, so clients of one name that start together collide.
func lockOutOtherTests(t *testing.T) {
	lock, err := os.Create(filepath.Join(os.TempDir(), fmt.Sprintf("nave-jack-test-%d.lock", os.Getuid())))
	if err == nil {
		t.Cleanup(func() { lock.Close() })
		err = syscall.Flock(int(lock.Fd()), syscall.LOCK_EX)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// Restart starts the server again after Stop.
func (s *Server) Restart(rate, period int) {
	s.cmd = exec.Command("jackd", "-n", os.Getenv("JACK_DEFAULT_SERVER"), "-r", "-S", "-t", "3000",
		"-d", "dummy", "-r", strconv.Itoa(rate), "-p", strconv.Itoa(period), "-C", "8", "-P", "8")
	if err := s.cmd.Start(); err != nil {
		s.t.Fatal(err)
	}
	s.Run("jack_wait", "-w", "-t", "30")
}

// Stop ends the server with a signal.
func (s *Server) Stop(signal os.Signal) {
	_ = s.cmd.Process.Signal(signal)
	_ = s.cmd.Wait()
}

// Run returns the output of one of JACK's own programs.
func (s *Server) Run(program string, args ...string) string {
	s.t.Helper()
	output, err := exec.Command(testenv.Program(s.t, program, "jackd2"), args...).CombinedOutput()
	if err != nil {
		s.t.Fatalf("%s %v: %v\n%s", program, args, err, output)
	}
	return string(output)
}

// Client returns an active client with ports in_1… and one out_N for each number.
func (s *Server) Client(name string, inputs int, outputs []int, process func(in, out [][]float32)) *jack.Client {
	s.t.Helper()
	c, err := jack.Open(name)
	if err != nil {
		s.t.Fatal(err)
	}
	return Activate(s.t, c, inputs, outputs, process)
}

// Activate gives an open client the ports that Client describes, and runs it until the test ends.
func Activate(t *testing.T, c *jack.Client, inputs int, outputs []int, process func(in, out [][]float32)) *jack.Client {
	t.Helper()
	t.Cleanup(c.Close)
	err := errors.Join(c.AddInputs(inputs), c.AddOutputs(outputs...), c.Activate(process, 0, new(jack.Counts)))
	if err != nil {
		t.Fatal(err)
	}
	return c
}
