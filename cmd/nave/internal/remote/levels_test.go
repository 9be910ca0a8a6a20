package remote

import (
	"math"
	"sync"
	"testing"
	"time"

	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

func TestMuteDoesNotWaitForAFileThatIsDecoded(t *testing.T) {
	c := connect(t)
	ffmpeg := testenv.InstallSlowFFmpeg(t, c.scene().Resolve("slow.mp3"))
	c.awaitSound(true)
	c.send("/nave/source/add slow.mp3", "/nave/source/4/paused 1", "/nave/source/4/seek 7", "/nave/source/4/gain -6")
	ffmpeg.AwaitStart()
	c.send("/nave/output/mute 1")
	c.awaitSound(false)

	ffmpeg.Finish(c.scene().Resolve("tone.wav"))
	testenv.Eventually(t, "the new source to stand where it was sent", func() bool {
		meters := c.hub.Engine().Meters().Sources
		return len(meters) == 4 && math.Abs(meters[3].Seconds-7) < 0.05
	})
	c.want("/nave/source/4/gain", "-6")
}

func TestMuteDoesNotWaitForTheFileOfACue(t *testing.T) {
	c := connect(t)
	ffmpeg := testenv.InstallSlowFFmpeg(t, c.scene().Resolve("slow.mp3"))
	c.awaitSound(true)
	err := c.hub.Editor.Edit(func(s *scene.Scene) error {
		s.InsertCue(0, scene.Cue{Name: "slow"})
		s.Cues[0].Put(scene.Setting{Key: "source.file", Target: s.Sources[1].ID, Value: scene.Texts("slow.mp3")})
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	c.send("/nave/cue/go")
	ffmpeg.AwaitStart()
	c.send("/nave/output/mute 1")
	c.awaitSound(false)

	ffmpeg.Finish(c.scene().Resolve("tone.wav"))
	c.want("/nave/source/2/file", "slow.mp3")
	c.want("/nave/output/mute", "1")
}

func TestMuteDoesNotWaitForTheFileOfAnUndo(t *testing.T) {
	c := connect(t)
	slow, tone := c.scene().Resolve("slow.mp3"), c.scene().Resolve("tone.wav")
	testenv.InstallSlowFFmpeg(t, slow).Finish(tone)
	c.send("/nave/source/add slow.mp3")
	testenv.Eventually(t, "the source to play", func() bool { return len(c.hub.Engine().Meters().Sources) == 4 })
	c.send("/nave/source/4/remove")
	c.want("/nave/source/count", "3")

	ffmpeg := testenv.InstallSlowFFmpeg(t, slow)
	c.send("/nave/undo")
	ffmpeg.AwaitStart()
	c.send("/nave/output/mute 1")
	c.awaitSound(false)
	ffmpeg.Finish(tone)
	c.want("/nave/source/count", "4")
	c.want("/nave/output/mute", "1")
	c.send("/nave/undo")
	c.want("/nave/output/mute", "0")
	c.want("/nave/source/count", "4")
}

// connectToSlowDisk returns a client whose saves end only after finish is called.
func connectToSlowDisk(t *testing.T) (c *client, finish func()) {
	ready := make(chan struct{})
	c = connect(t, func(methods map[string]method) {
		prepare := methods["/nave/save"].prepareWrite
		methods["/nave/save"] = method{prepareWrite: func(name string) func() error {
			write := prepare(name)
			return func() error {
				<-ready
				return write()
			}
		}}
	})
	finish = sync.OnceFunc(func() { close(ready) })
	t.Cleanup(finish)
	return c, finish
}

func TestLevelsPassASaveAndTheRestKeepsItsOrder(t *testing.T) {
	c, finish := connectToSlowDisk(t)
	c.awaitSound(true)
	c.send("/nave/output/gain -3", "/nave/save", "/nave/room/rotation 20")
	c.send("/nave/output/gain -9", "/nave/output/gain -5", "/adm/obj/1/gain 0")
	c.awaitSound(false)
	c.want("/nave/output/gain", "-5")
	if rotation := c.scene().Room.RotationDeg; rotation != 0 {
		t.Errorf("the rotation of %g° has passed the save", rotation)
	}

	// A level that has acted early must not act again, over one from the page.
	fromThePage := func(s *scene.Scene) error { return s.Set("output.gain", 0, scene.Number(-30)) }
	if err := c.hub.Editor.Edit(fromThePage); err != nil {
		t.Fatal(err)
	}
	finish()
	c.want("/nave/room/rotation", "20")
	c.want("/nave/output/gain", "-30")
	saved, _, err := scene.Load(c.scene().Resolve("scene.toml"))
	if err != nil || saved.Output.GainDB != -3 || saved.Room.RotationDeg != 0 {
		t.Errorf("saved %+v, %v", saved, err)
	}
}

func TestLevelsThatPassASaveFindTheSourcesThatWereMeant(t *testing.T) {
	c, finish := connectToSlowDisk(t)
	c.send(
		"/nave/save",
		"/nave/source/1/remove", // b and c are left
		"/nave/source/1/remove 0",
		"/nave/source/add",
		"/nave/source/*/send -7",
		"/nave/source/1/gain -11", // b
		"/nave/source/3/gain -13", // the new one
	)
	c.want("/nave/source/1/gain", "-11")
	early := c.scene().Sources
	if len(early) != 3 || early[0].GainDB != 0 || early[1].GainDB != -11 || early[2].GainDB != 0 {
		t.Errorf("during the save the sources are %+v", early)
	}
	c.want("/nave/source/2/send", "-7")
	finish()
	c.want("/nave/source/1/name", "b")
	c.want("/nave/source/2/gain", "0")
	c.want("/nave/source/3/gain", "-13")
	c.want("/nave/source/3/send", "-7")
}

func TestMuteDoesNotWaitForTheFileOfACueThatASeekPasses(t *testing.T) {
	for name, mute := range map[string]func(*client){
		"a message": func(c *client) { c.send("/nave/output/mute 1") },
		"a bundle":  func(c *client) { c.sendAt(time.Now().Add(200*time.Millisecond), "/nave/output/mute 1") },
	} {
		t.Run(name, func(t *testing.T) {
			c := connect(t)
			ffmpeg := testenv.InstallSlowFFmpeg(t, c.scene().Resolve("slow.mp3"))
			c.awaitSound(true)
			err := c.hub.Editor.Edit(func(s *scene.Scene) error {
				file := scene.Setting{Key: "source.file", Target: s.Sources[1].ID, Value: scene.Text("slow.mp3")}
				s.InsertCue(0, scene.Cue{At: scene.Some(500.0), Set: []scene.Setting{file}})
				return nil
			})
			if err != nil {
				t.Fatal(err)
			}
			c.send("/nave/seek 501")
			ffmpeg.AwaitStart()
			mute(c)
			c.awaitSound(false)
			ffmpeg.Finish(c.scene().Resolve("tone.wav"))
			c.want("/nave/source/2/file", "slow.mp3")
		})
	}
}
