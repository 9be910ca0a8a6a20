//go:build netjack && linux

package netjack

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/nave/nave/internal/testenv"
	"github.com/nave/nave/spatial"
)

// killNave kills nave on the right follower, which then restores its autosaved scene.
func (r *rig) killNave() {
	right := r.followers[1]
	r.send("/nave/source/1/name s soprano")
	testenv.Eventually(r.t, "the autosave", func() bool {
		text, _ := os.ReadFile(filepath.Join(right.dir, "scene.autosave.toml"))
		return strings.Contains(string(text), "soprano")
	})
	undisturbed := r.interrupt("nave is killed", func() { kill(right.nave) }, func() { right.startNave("--recover") })
	if !undisturbed {
		r.t.Error("that must not reach the other follower")
	}
}

// killServer kills the right follower's jackd too. It starts from the scene's file, and is sent the changes again.
func (r *rig) killServer() {
	right := r.followers[1]
	fail := func() {
		kill(right.jackd)
		kill(right.nave)
	}
	r.interrupt("nave and jackd are killed", fail, func() {
		right.startJACK()
		right.startNave()
		r.send("/nave/room/reverb s off")
		r.send(fmt.Sprint("/nave/source/1/position fff 0 ", r.distanceM, " 0"))
	})
}

// pullCable leaves the master with no answer at all, as a computer without power does.
func (r *rig) pullCable() {
	link := "ip link set dev " + r.followers[1].name
	r.interrupt("the cable is pulled", func() { r.master.run(link + " down") }, func() { r.master.run(link + " up") })
}

// interrupt has the right follower fail and return while a tone plays. It waits until both are in step
// again, and reports whether the left one has lost no sample.
func (r *rig) interrupt(what string, fail, mend func()) (undisturbed bool) {
	t := r.t
	k := r.begin(tone, 120, leftChannel, rightChannel)
	k.next(t, rate/2)
	k.awaitSteady(t)
	start := k.now()
	fail()
	testenv.Eventually(t, "the follower to be silent", func() bool { return peak(k.next(t, rate/10)[1:]) == 0 })
	k.next(t, 3*rate)
	t.Logf("%s: the master's longest cycle takes %v", what, k.longestCycle())

	k.stall.Store(0)
	mended := time.Now()
	mend()
	k.awaitSteady(t)
	t.Logf("  in step again after %v, with a longest cycle of %v",
		time.Since(mended).Round(100*time.Millisecond), k.longestCycle())
	left := k.recorded[0][start:k.now()]
	wrong := 0
	for n, x := range left {
		if math.Abs(float64(x-left[n%spatial.Block])) > 1e-5 {
			wrong++
		}
	}
	t.Logf("  the other follower has %d wrong samples", wrong)
	return wrong == 0
}
