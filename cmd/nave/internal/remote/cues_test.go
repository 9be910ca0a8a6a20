package remote

import (
	"net"
	"testing"

	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

// addCues gives the scene the cues 1, 1.1 and 2. The last two start the tone.
func (c *client) addCues() {
	err := c.hub.Editor.Edit(func(s *scene.Scene) error {
		tone := []int{s.Sources[0].ID}
		s.InsertCue(0, scene.Cue{Name: "one"})
		s.InsertCue(1, scene.Cue{Name: "between", Number: scene.Some(1.1), Start: tone})
		s.InsertCue(2, scene.Cue{Name: "two", Number: scene.Some(2.0), Start: tone})
		return nil
	})
	if err != nil {
		c.t.Fatal(err)
	}
}

func TestCuesGoByTheirNumbersAndStandBy(t *testing.T) {
	c := connect(t)
	c.addCues()
	c.send("/nave/cue/recall 2")
	c.want("/nave/cue", "3 two")
	c.send("/nave/cue/standby 1.1", "/nave/cue/standby 0")
	c.want("/nave/cue/standby", "2 between")
	c.want("/nave/cue/number", "2")
	c.send("/nave/cue/go")
	c.want("/nave/cue/number", "1.1")
	c.send("/nave/cue/standby 3")
	c.wantError("there is no cue 3")
	c.send("/nave/source/1/stop")
	c.awaitSound(false)
	c.send("/nave/source/1/start")
	c.awaitSound(true)
}

func TestPanicPassesWhatWaitsForTheDiskAndStopsThatToo(t *testing.T) {
	c, finish := connectToSlowDisk(t)
	c.addCues()
	c.awaitSound(true)
	c.send("/nave/save", "/nave/cue/recall two", "/nave/panic 1", "/nave/panic 0")
	c.awaitSound(false)
	finish()
	c.want("/nave/cue/number", "2")
	if !c.hub.Desk().Panicked {
		t.Error("the cue that was sent before the panic plays after it")
	}
}

func TestACueThatWaitsForItsFileIsNotFiredAfterAPanic(t *testing.T) {
	c := connect(t)
	ffmpeg := testenv.InstallSlowFFmpeg(t, c.scene().Resolve("slow.mp3"))
	err := c.hub.Editor.Edit(func(s *scene.Scene) error {
		slow := scene.Setting{Key: "source.file", Target: s.Sources[1].ID, Value: scene.Text("slow.mp3")}
		s.InsertCue(0, scene.Cue{Set: []scene.Setting{slow}})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	c.send("/nave/cue/go")
	ffmpeg.AwaitStart()
	c.send("/nave/panic")
	c.awaitSound(false)
	ffmpeg.Finish(c.scene().Resolve("tone.wav"))
	c.wantError("a panic came")
	c.want("/nave/cue/number", "0")
}

func TestLoopbackIsBothAddresses(t *testing.T) {
	probe, err := net.ListenPacket("udp", "[::1]:0")
	if err != nil {
		testenv.Missing(t, "the IPv6 loopback address")
	}
	_ = probe.Close()
	hub := startHub(t)
	for _, address := range []string{"127.0.0.1:0", "[::1]:0"} {
		server, err := Listen(address, 0, hub)
		if err != nil {
			t.Fatal(err)
		}
		_, port, _ := net.SplitHostPort(server.Address())
		for _, host := range []string{"127.0.0.1", "::1"} {
			conn, err := net.Dial("udp", net.JoinHostPort(host, port))
			if err != nil {
				t.Fatal(err)
			}
			(&client{t, hub, conn}).want("/nave/source/count", "3")
			_ = conn.Close()
		}
		server.Close()
	}
}
