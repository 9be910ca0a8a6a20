package remote

import (
	"fmt"
	"net"
	"reflect"
	"testing"

	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/scene"
)

func TestEveryParameterTakesBackItsOwnAnswer(t *testing.T) {
	c := connect(t)
	for _, p := range scene.Params() {
		address := p.Address(1)
		c.send(address)
		answer := c.receive(address)
		if p.Live && answer != "" {
			c.send(address + " " + answer)
			c.want(address, answer)
		}
	}
	if notices := c.hub.Recent(); len(notices) > 0 {
		t.Error(notices)
	}
}

// ADM's own state is not in the scene, so nothing else would refuse NaN there.
func TestNaNChangesNothing(t *testing.T) {
	c := connect(t)
	before := c.scene()
	c.send("/adm/obj/1/dmax NaN")
	c.wantError("not a number")
	c.send(
		"/adm/obj/*/w NaN", "/adm/obj/1/azim NaN", "/adm/obj/1/gain NaN", "/adm/lis/xyz 0 NaN 0",
		"/adm/lis/ypr 0 NaN 0", "/nave/output/gain NaN", "/nave/source/1/position 1 NaN", "/nave/pause NaN",
	)
	c.want("/adm/obj/1/dmax", "10")
	c.want("/adm/obj/1/w", "0")
	c.want("/adm/lis/xyz", "0 0 0")
	c.want("/adm/lis/ypr", "0 0 0")
	if !reflect.DeepEqual(c.scene(), before) {
		t.Errorf("the scene has become %+v", c.scene())
	}
}

func TestBadMessagesAreAnsweredWithTheCause(t *testing.T) {
	for line, cause := range map[string]string{
		"/nave/room 1":                   "no such address",
		"/nave/source/0/gain 1":          "no such address",
		"/nave/source/#/gain 1":          "no such address",
		"/nave/source/4/gain 1":          "there is no source 4",
		"/nave/source/4/remove":          "there is no source 4",
		"/nave/x* 1":                     "matches no address",
		"/nave/status 1":                 "can only be asked",
		"/nave/source/1/position 1 left": "numbers or texts",
		"/adm/obj/1/xyz 1 2":             "takes 3 numbers",
		"/nave/output/layout stereo":     "cannot change while playing",
		"/nave/source/add ../other.wav":  "outside",
		"/nave/source/add missing.wav":   "missing.wav",
		"/nave/save ../other.toml":       "outside",
	} {
		t.Run(cause, func(t *testing.T) {
			c := connect(t)
			c.send(line)
			c.wantError(cause)
			c.awaitNotice(cause)
		})
	}
}

func TestOneBadEditSparesTheOthersOfItsBatch(t *testing.T) {
	c := connect(t)
	c.sendBundle("/nave/room/rotation 12", "/nave/room/timing never", "/nave/room/drift 3")
	c.wantError("never")
	c.want("/nave/room/rotation", "12")
	c.want("/nave/room/drift", "3")
}

func TestErrorsAreNotAnswered(t *testing.T) {
	c := connect(t)
	c.send(errorAddress + " something")
	c.want("/nave/source/count", "3")
	if notices := c.hub.Recent(); len(notices) > 0 {
		t.Error(notices)
	}
}

func TestLastOfManyPositionsWins(t *testing.T) {
	c := connect(t)
	for i := 1; i <= 200; i++ {
		c.send(fmt.Sprint("/nave/source/1/position 1 ", i))
	}
	testenv.Eventually(t, "the last position, unasked", func() bool { return c.scene().Sources[0].Position.Y == 200 })
}

func TestPatterns(t *testing.T) {
	c := connect(t)
	c.send("/nave/source/[!2]/send -4")
	c.want("/nave/source/2/send", "0")
	c.want("/nave/source/3/send", "-4")
	c.send("/nave/source/2/*")
	if name := c.receive("/nave/source/2/name"); name != "b" {
		t.Errorf("the name is %q", name)
	}
	c.want("/nave/source/count", "3")
	c.send("/nave/source/{1,2}/remove")
	c.want("/nave/source/count", "1")
	c.want("/nave/source/1/name", "c")
}

func TestButtonsActWhenPressedAndNotWhenLetGo(t *testing.T) {
	c := connect(t)
	c.send("/nave/source/add 1", "/nave/source/add 0", "/nave/pause 1", "/nave/play 0", "/nave/save 0")
	c.send("/nave/source/add", "/nave/source/2/remove 1", "/nave/source/2/remove 0", "/nave/source/*/remove 0")
	c.want("/nave/source/2/name", "c")
	c.want("/nave/source/count", "4")
	c.want("/nave/source/1/paused", "1")
	if _, unsaved := c.hub.File.State(); !unsaved {
		t.Error("letting go has saved")
	}
}

func TestSourcesAreAddressedByTheirNumbers(t *testing.T) {
	c := connect(t)
	err := c.hub.Editor.Edit(func(s *scene.Scene) error { return s.Set("source.number", 1, scene.Number(7)) })
	if err != nil {
		t.Fatal(err)
	}
	c.send("/nave/source/[5-9]/gain -7", "/adm/obj/7/mute 1")
	c.want("/nave/source/7/name", "b")
	c.want("/nave/source/7/gain", "-7")
	c.want("/nave/source/7/mute", "1")
	c.send("/nave/source/2/gain -2")
	c.wantError("no source 2")
	c.send("/nave/source/{1,7}/remove")
	c.want("/nave/source/count", "1")
	c.want("/nave/source/3/name", "c")
}

func TestRepliesGoToTheReplyPort(t *testing.T) {
	replies, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer replies.Close()
	server, err := Listen("127.0.0.1:0", uint16(replies.LocalAddr().(*net.UDPAddr).Port), startHub(t))
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	conn, err := net.Dial("udp", server.Address())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	(&client{t: t, conn: conn}).send("/nave/source/count")
	if count := (&client{t: t, conn: replies}).receive("/nave/source/count"); count != "3" {
		t.Errorf("the count is %s", count)
	}
}

func TestPanicInAHandlerIsReportedAndTheSoundGoesOn(t *testing.T) {
	for name, faulty := range map[string]method{
		"query":   {get: func(*scene.Scene, int) []osc.Arg { panic("broken") }},
		"edit 1":  {set: func(*scene.Scene, int, []osc.Arg) error { panic("broken") }},
		"command": {command: func(call) error { panic("broken") }},
		"write": {prepareWrite: func(string) func() error {
			return func() error { panic("broken") }
		}},
	} {
		t.Run(name, func(t *testing.T) {
			line := "/" + name
			c := connect(t, func(methods map[string]method) { methods[message(line).Address] = faulty })
			c.send(line)
			c.wantError("broken")
			c.awaitNotice("broken")
			c.awaitSound(true)
			c.send("/nave/output/mute 1")
			c.awaitSound(false)
		})
	}
}
