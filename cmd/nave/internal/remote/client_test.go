package remote

import (
	"fmt"
	"math"
	"net"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/engine"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
	"github.com/nave/nave/spatial"
)

// startHub plays a scene with the sources a, b and c, of which a loops a tone of 10 s.
func startHub(t *testing.T) *control.Hub {
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	s := scene.Default()
	s.Dir = t.TempDir()
	s.Rate = 16000
	s.Output.Layout = "quad"
	s.Room.Reverb = "off"
	// A live engine prepares its room all the same, and the church would take most of each test.
	s.Room.Use = "booth"
	booth := &rir.Room{Box: spatial.Shoebox{Size: spatial.Vec{X: 4, Y: 4, Z: 3}}, Rate: s.Rate}
	booth.Box.Listener.Z = 1.6
	booth.Source.Y = 1
	for w := range booth.Walls {
		booth.Walls[w] = []float32{0, 0.1}
	}
	if err := booth.Save(s.Resolve(s.Room.Use)); err != nil {
		t.Fatal(err)
	}
	tone := make([]float32, 10*s.Rate)
	for n := range tone {
		tone[n] = float32(0.25 * math.Sin(2*math.Pi*500*float64(n)/float64(s.Rate)))
	}
	if err := audiofile.WriteAll(s.Resolve("tone.wav"), s.Rate, [][]float32{tone}); err != nil {
		t.Fatal(err)
	}
	for i, file := range []string{"tone.wav", "", ""} {
		control.AddSource(s, file)
		s.Sources[i].Name = "abc"[i : i+1]
	}
	hub := control.New(s, s.Resolve("scene.toml"))
	e, err := hub.Start(engine.Options{})
	if err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		out := testenv.Planar(len(e.Channels()), 256)
		for t.Context().Err() == nil {
			e.Process(nil, out)
			time.Sleep(4 * time.Millisecond)
		}
	}()
	t.Cleanup(func() {
		<-ended
		_ = hub.Close()
	})
	return hub
}

// client talks to a server of its own.
type client struct {
	t    *testing.T
	hub  *control.Hub
	conn net.Conn
}

// connect starts a server. alter may change its methods first.
func connect(t *testing.T, alter ...func(methods map[string]method)) *client {
	hub := startHub(t)
	methods := allMethods(hub)
	for _, change := range alter {
		change(methods)
	}
	server, err := listen("127.0.0.1:0", 0, hub, methods)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(server.Close)
	conn, err := net.Dial("udp", server.Address())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	return &client{t, hub, conn}
}

// message reads a line such as "/nave/room/gain -3". What is no number is text.
func message(line string) osc.Message {
	words := strings.Fields(line)
	m := osc.Message{Address: words[0]}
	for _, word := range words[1:] {
		if x, err := strconv.ParseFloat(word, 64); err == nil {
			m.Args = append(m.Args, osc.Float(x))
		} else {
			m.Args = append(m.Args, osc.Text(word))
		}
	}
	return m
}

func (c *client) send(lines ...string) {
	for _, line := range lines {
		_, _ = c.conn.Write(message(line).Encode())
	}
}

func (c *client) sendBundle(lines ...string) { c.sendAt(time.Time{}, lines...) }

func (c *client) sendAt(at time.Time, lines ...string) {
	var messages []osc.Message
	for _, line := range lines {
		messages = append(messages, message(line))
	}
	_, _ = c.conn.Write(osc.Bundle(at, messages...))
}

// receive returns the arguments of the next reply from an address, to five decimals.
func (c *client) receive(address string) string {
	c.t.Helper()
	buffer := make([]byte, 1<<16)
	_ = c.conn.SetReadDeadline(time.Now().Add(40 * time.Second))
	for {
		n, err := c.conn.Read(buffer)
		if err != nil {
			c.t.Fatalf("no reply from %s: %v", address, err)
		}
		messages, err := osc.Parse(buffer[:n])
		if err != nil {
			c.t.Fatal(err)
		}
		if messages[0].Address != address {
			continue
		}
		var words []string
		for _, a := range messages[0].Args {
			if isText(a) {
				words = append(words, a.Text)
			} else {
				words = append(words, fmt.Sprint(math.Round(1e5*a.Number)/1e5+0))
			}
		}
		return strings.Join(words, " ")
	}
}

// want asks an address. Its answer also shows that all earlier messages have acted.
func (c *client) want(address, want string) {
	c.t.Helper()
	c.send(address)
	if got := c.receive(address); got != want {
		c.t.Errorf("%s is %q, want %q", address, got, want)
	}
}

func (c *client) wantError(part string) {
	c.t.Helper()
	if got := c.receive(errorAddress); !strings.Contains(got, part) {
		c.t.Errorf("the error is %q, want %q in it", got, part)
	}
}

func (c *client) scene() *scene.Scene {
	s, _ := c.hub.Scene()
	return s
}

func (c *client) awaitSound(sounding bool) {
	c.t.Helper()
	testenv.Eventually(c.t, fmt.Sprint("sound to be ", sounding), func() bool {
		var peak float32
		for _, output := range c.hub.Engine().Meters().Outputs {
			peak = max(peak, output)
		}
		return sounding && peak > 0.01 || !sounding && peak < 1e-4
	})
}

func (c *client) awaitNotice(part string) {
	c.t.Helper()
	testenv.Eventually(c.t, "a notice with "+part, func() bool {
		return strings.Contains(fmt.Sprint(c.hub.Recent()), part)
	})
}
