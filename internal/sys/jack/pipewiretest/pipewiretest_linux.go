// Package pipewiretest runs a private PipeWire for a test.
package pipewiretest

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/dynlib"
	"github.com/nave/nave/internal/sys/jack"
	"github.com/nave/nave/internal/sys/jack/jacktest"
	"github.com/nave/nave/internal/testenv"
)

// Server is a PipeWire at 48 kHz with two pretend cards: "builtin" has the ports
// playback_FL and playback_FR, and "array" has playback_AUX0 to playback_AUX11.
type Server struct {
	t   *testing.T
	dir string
	cmd *exec.Cmd
}

// ArrayPorts is how many ports the card "array" has.
const ArrayPorts = 12

// card describes a sink. With no session manager, only auto-port-config gives it ports.
func card(name string, positions ...string) string {
	return fmt.Sprintf(`{ factory.name = support.null-audio-sink node.name = %s media.class = Audio/Sink
		audio.position = [ %s ] object.linger = true node.driver = false node.want-driver = true
		adapter.auto-port-config = { mode = dsp monitor = false position = preserve } }`,
		name, strings.Join(positions, " "))
}

func arrayCard() string {
	var positions []string
	for i := range ArrayPorts {
		positions = append(positions, fmt.Sprint("AUX", i))
	}
	return card("array", positions...)
}

func modules(names ...string) string {
	text := "context.modules = [\n"
	for _, name := range names {
		text += fmt.Sprintf("{ name = libpipewire-module-%s }\n", name)
	}
	return text + "]\n"
}

func serverConfig() string {
	return `context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false
	default.clock.rate = 48000 default.clock.allowed-rates = [ 44100 48000 96000 ] }
context.spa-libs = { audio.convert.* = audioconvert/libspa-audioconvert support.* = support/libspa-support }
` + modules("protocol-native", "access", "metadata", "spa-node-factory", "client-node", "adapter", "link-factory") +
		fmt.Sprintf(`context.objects = [
	{ factory = spa-node-factory args = { factory.name = support.node.driver
		node.name = clock node.group = pipewire.dummy priority.driver = 1 } }
	{ factory = adapter args = %s }
	{ factory = adapter args = %s }
]
`, card("builtin", "FL", "FR"), arrayCard())
}

// Start returns a running server. The test and its child processes find no other
// server: they try a jackd that does not exist, and then this one.
func Start(t *testing.T) *Server {
	testenv.Program(t, "pipewire", "pipewire")
	testenv.Program(t, "pw-jack", "pipewire-jack")
	// A socket's path must be short, which that of t.TempDir is not.
	dir, err := os.MkdirTemp("", "nave-pw")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	if err := os.WriteFile(filepath.Join(dir, "server.conf"), []byte(serverConfig()), 0o644); err != nil {
		t.Fatal(err)
	}
	s := &Server{t: t, dir: dir}
	s.isolate()
	t.Cleanup(s.Stop)
	s.Restart()
	return s
}

func (s *Server) isolate() {
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "PIPEWIRE_") {
			s.t.Setenv(name, "") // so that it is restored
			_ = os.Unsetenv(name)
		}
	}
	for name, value := range map[string]string{
		"PIPEWIRE_RUNTIME_DIR":     s.dir,
		"PIPEWIRE_REMOTE":          filepath.Join(s.dir, "pipewire-0"), // a whole path, so that no other is tried
		"XDG_RUNTIME_DIR":          s.dir,
		"XDG_CONFIG_HOME":          s.dir,
		"DBUS_SESSION_BUS_ADDRESS": "disabled:",
		"DBUS_SYSTEM_BUS_ADDRESS":  "disabled:",
		"JACK_DEFAULT_SERVER":      filepath.Base(s.dir),
		"NAVE_BACKENDS":            "jack,pipewire",
	} {
		s.t.Setenv(name, value)
		s.setForC(name, value)
	}
}

// setForC sets a variable for the C libraries in this process, which do not see Go's
// environment in every build. It is never taken back: the place that it names is then empty.
func (s *Server) setForC(name, value string) {
	libc, err := dynlib.Open("libc.so.6")
	if err != nil {
		s.t.Fatal(err)
	}
	var setenv func(name, value string, overwrite int32) int32
	dynlib.Bind(libc, &setenv, "setenv")
	if libc.Err != nil || setenv(name, value, 1) != 0 {
		s.t.Fatal("cannot set ", name)
	}
}

// Restart starts the server again after Stop.
func (s *Server) Restart() {
	s.cmd = exec.Command("pipewire", "-c", filepath.Join(s.dir, "server.conf"))
	if err := s.cmd.Start(); err != nil {
		s.t.Fatal(err)
	}
	s.awaitPorts(2 + ArrayPorts)
}

// Signal sends the server a signal.
func (s *Server) Signal(signal os.Signal) { _ = s.cmd.Process.Signal(signal) }

// Stop ends the server.
func (s *Server) Stop() {
	if s.cmd.Process != nil {
		s.Signal(syscall.SIGKILL)
		_ = s.cmd.Wait()
	}
}

func (s *Server) try(program string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 30*time.Second)
	defer cancel()
	output, err := exec.CommandContext(ctx, program, args...).CombinedOutput()
	return string(output), err
}

// Run returns the output of one of PipeWire's own programs.
func (s *Server) Run(program string, args ...string) string {
	s.t.Helper()
	output, err := s.try(program, args...)
	if err != nil {
		s.t.Fatalf("%s %v: %v\n%s", program, args, err, output)
	}
	return output
}

func (s *Server) awaitPorts(count int) {
	s.t.Helper()
	testenv.Eventually(s.t, "PipeWire's cards", func() bool {
		ports, _ := s.try("pw-link", "-i")
		return strings.Count(ports, ":playback_") == count
	})
}

// ForceRate changes the sample rate.
func (s *Server) ForceRate(rate int) {
	s.Run("pw-metadata", "-n", "settings", "0", "clock.force-rate", fmt.Sprint(rate))
}

// ForcePeriod changes the period.
func (s *Server) ForcePeriod(frames int) {
	s.Run("pw-metadata", "-n", "settings", "0", "clock.force-quantum", fmt.Sprint(frames))
}

// Unplug takes the card "array" away.
func (s *Server) Unplug() {
	s.Run("pw-cli", "destroy", "array")
	s.awaitPorts(2)
}

// Plug brings it back.
func (s *Server) Plug() {
	s.Run("pw-cli", "create-node", "adapter", arrayCard())
	s.awaitPorts(2 + ArrayPorts)
}

// Links returns every link, as PipeWire's own program lists them.
func (s *Server) Links() (links []audio.Link) {
	var port string
	listing, _ := s.try("pw-link", "-l") // it fails if a port goes meanwhile
	for line := range strings.Lines(listing) {
		line = strings.TrimSpace(line)
		if to, ok := strings.CutPrefix(line, "|-> "); ok {
			links = append(links, audio.Link{From: port, To: to})
		} else if !strings.HasPrefix(line, "|") {
			port = line
		}
	}
	return links
}

// Client returns an active client with ports in_1… and one out_N for each number.
func (s *Server) Client(name string, inputs int, outputs []int, process func(*jack.Client) audio.Process) *jack.Client {
	s.t.Helper()
	c, err := jack.OpenPipeWire(name)
	if err != nil {
		s.t.Fatal(err)
	}
	return jacktest.Activate(s.t, c, inputs, outputs, process(c))
}
