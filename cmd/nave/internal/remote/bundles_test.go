package remote

import (
	"cmp"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/internal/testenv"
)

func TestBundlesActInTheOrderOfTheirTimes(t *testing.T) {
	c := connect(t)
	at := time.Now().Add(500 * time.Millisecond)
	// In one packet they arrive together, and they are in order even if the machine makes them late.
	packet := osc.Bundle(time.Time{})
	for _, inner := range [][]byte{
		osc.Bundle(at.Add(5*time.Minute), message("/nave/room/rotation 50")),
		osc.Bundle(at, message("/nave/room/rotation 20")),
		osc.Bundle(at.Add(time.Millisecond), message("/nave/room/rotation 40"), message("/nave/room/rotation")),
	} {
		packet = append(binary.BigEndian.AppendUint32(packet, uint32(len(inner))), inner...)
	}
	_, _ = c.conn.Write(packet)
	if got := c.receive("/nave/room/rotation"); got != "40" || time.Now().Before(at) {
		t.Errorf("the rotation is %s, %v after the first time tag", got, time.Since(at))
	}
}

func TestTheQueueIsInTheOrderOfTimeAndThenOfArrival(t *testing.T) {
	var q bundleQueue
	random := rand.New(rand.NewPCG(1, 1))
	now := time.Now()
	for arrival := range 200 {
		if err := q.add(bundle{at: now.Add(time.Duration(random.IntN(20))), bytes: arrival}); err != nil {
			t.Fatal(err)
		}
	}
	for last := q.takeFirst(); len(q.waiting) > 0; {
		next := q.takeFirst()
		if cmp.Or(last.at.Compare(next.at), cmp.Compare(last.bytes, next.bytes)) > 0 {
			t.Fatalf("%+v comes before %+v", last, next)
		}
		last = next
	}
	if q.bytes != 0 {
		t.Errorf("the empty queue counts %d bytes", q.bytes)
	}
}

func TestATimedMuteIsNotHeardEarly(t *testing.T) {
	c := connect(t)
	c.awaitSound(true)
	at := time.Now().Add(400 * time.Millisecond)
	c.sendAt(at, "/nave/output/mute 1")
	c.awaitSound(false)
	if early := time.Until(at); early > 0 {
		t.Errorf("it is silent %v early", early)
	}
}

func TestLateBundlesActAtOnceAndThoseFarAheadNever(t *testing.T) {
	c := connect(t)
	c.sendAt(time.Now().Add(-time.Hour), "/nave/room/rotation 10")
	c.sendAt(time.Now().Add(time.Hour), "/nave/room/rotation 20")
	c.wantError("the sender's clock")
	c.sendAt(time.Now().Add(5*time.Minute), "/nave/room/rotation 30")
	c.send("/nave/bundles/clear 0")
	c.want("/nave/bundles", "1 1 1")
	c.want("/nave/room/rotation", "10")
	c.send("/nave/bundles/clear")
	c.want("/nave/bundles", "0 1 1")
}

func TestAFullQueueRefusesBundlesAndNothingElse(t *testing.T) {
	const perBundle = 1024
	c := connect(t)
	at := time.Now().Add(5 * time.Minute)
	for range maxWaitingMessages/perBundle + 1 {
		c.sendAt(at, slices.Repeat([]string{"/nave/room/rotation 30"}, perBundle)...)
		c.want("/nave/room/rotation", "0")
	}
	c.awaitNotice("16384 messages wait")
	c.want("/nave/bundles", "16 0 1")
	c.send("/nave/room/rotation 5")
	testenv.Eventually(t, "a plain message to act", func() bool { return c.scene().Room.RotationDeg == 5 })
}
