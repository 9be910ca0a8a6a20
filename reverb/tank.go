package reverb

import (
	"math"

	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/internal/simd"
)

// bias is a constant far below dsp.Quiet that is added to the input. It keeps
// the gaps between an impulse's first echoes from decaying into denormals.
var bias = func() (x [block]float32) {
	for n := range x {
		x[n] = 1e-20
	}
	return x
}()

// Tank is the late reverberation of one wall: eight damped feedback combs in
// parallel, then four allpasses in series. Only NewTank allocates.
type Tank struct {
	old, now, next Tuning
	retune         bool // next waits for the fade to end
	fade           dsp.Crossfade

	combs     [combs]ring
	damped    [combs]float32 // the low-passes' states
	allpasses [allpasses]ring

	ringing    bool
	quietFor   int // samples
	in, signal [block]float32
}

// NewTank returns a silent tank with room for any tuning of the same wall and rate.
func NewTank(tuning *Tuning) *Tank {
	t := &Tank{old: *tuning, now: *tuning}
	longest := combLengths(math.Inf(1), tuning.rate)
	for i := range t.combs {
		t.combs[i] = newRing(longest[(i+1)*len(longest)/combs-1])
	}
	for i := range t.allpasses {
		t.allpasses[i] = newRing(tuning.allpasses[i].length)
	}
	return t
}

// Retune crossfades to another tuning of the same wall and rate, while the tail
// rings on. Of tunings that come faster than the fade, the latest wins.
func (t *Tank) Retune(tuning *Tuning) { t.next, t.retune = *tuning, true }

// Clear silences the tank at once.
func (t *Tank) Clear() {
	if !t.ringing {
		return
	}
	for i := range t.combs {
		clear(t.combs[i].samples)
	}
	for i := range t.allpasses {
		clear(t.allpasses[i].samples)
	}
	t.ringing, t.damped, t.fade = false, [combs]float32{}, dsp.Crossfade{}
}

// Add feeds the tank spatial.Block samples, or nil for silence, and adds as many
// of its tail to dst. It reports whether there was a tail: a tank that has rung
// out costs nothing.
func (t *Tank) Add(dst, src []float32) (sounded bool) {
	if !t.fade.Running() {
		t.old = t.now
		if t.retune && t.next != t.now {
			if t.now = t.next; t.ringing {
				t.fade.Start()
			}
		}
		t.retune = false
	}
	if t.ringing = t.ringing || src != nil; !t.ringing {
		return false
	}
	t.in, t.signal = bias, [block]float32{}
	if src != nil {
		simd.AddRamp(t.in[:], src, 1, 1)
	}
	for i := range t.combs {
		t.combs[i].advance()
	}
	fading := t.fade.Running()
	from, to := t.fade.Next()
	if fading {
		t.fadeCombs(float32(from), float32(to))
	} else {
		t.runCombs()
	}
	t.runAllpasses(float32(from), float32(to))
	simd.AddRamp(dst[:block], t.signal[:], 1, 1)

	if t.quietFor += block; src != nil || simd.Peak(t.signal[:]) >= dsp.Quiet {
		t.quietFor = 0
	} else if t.quietFor > 2*t.combs[combs-1].size {
		t.Clear()
	}
	return true
}

// runCombs works on four combs at a time, since a single low-pass would leave
// the processor waiting for its own last result.
func (t *Tank) runCombs() {
	for first := 0; first < combs; first += 4 {
		c, r, state := (*[4]combTuning)(t.now.combs[first:]), (*[4]ring)(t.combs[first:]), (*[4]float32)(t.damped[first:])
		back0, back1, back2, back3 := r[0].ago(c[0].length), r[1].ago(c[1].length), r[2].ago(c[2].length), r[3].ago(c[3].length)
		out0, out1, out2, out3 := r[0].ago(0), r[1].ago(0), r[2].ago(0), r[3].ago(0)
		p0, p1, p2, p3 := c[0].pole, c[1].pole, c[2].pole, c[3].pole
		g0, g1, g2, g3 := c[0].feedback*(1-p0), c[1].feedback*(1-p1), c[2].feedback*(1-p2), c[3].feedback*(1-p3)
		s0, s1, s2, s3 := state[0], state[1], state[2], state[3]
		for n := range block {
			s0, s1, s2, s3 = p0*s0+g0*back0[n], p1*s1+g1*back1[n], p2*s2+g2*back2[n], p3*s3+g3*back3[n]
			x := t.in[n]
			out0[n], out1[n], out2[n], out3[n] = x+s0, x+s1, x+s2, x+s3
		}
		*state = [4]float32{s0, s1, s2, s3}
	}
	for i := range t.combs {
		r, c := &t.combs[i], &t.now.combs[i]
		r.written()
		simd.AddRamp(t.signal[:], r.ago(c.tap)[:], c.output, c.output)
	}
}

// fadeCombs blends the old and the new reads of each comb. Their weights sum to
// 1, so the loop never gains.
func (t *Tank) fadeCombs(from, to float32) {
	for i := range t.combs {
		r, old, now := &t.combs[i], &t.old.combs[i], &t.now.combs[i]
		out, state := r.ago(0), t.damped[i]
		simd.Ramp(out[:], r.ago(old.length)[:], old.feedback*(1-from), old.feedback*(1-to))
		simd.AddRamp(out[:], r.ago(now.length)[:], now.feedback*from, now.feedback*to)
		pole, step := blend(old.pole, now.pole, from), (now.pole-old.pole)*(to-from)/block
		for n, back := range out {
			state = pole*state + (1-pole)*back
			out[n] = t.in[n] + state
			pole += step
		}
		t.damped[i] = state
		r.written()
		simd.AddRamp(t.signal[:], r.ago(old.tap)[:], old.output*(1-from), old.output*(1-to))
		simd.AddRamp(t.signal[:], r.ago(now.tap)[:], now.output*from, now.output*to)
	}
}

// runAllpasses filters the signal in place. With d the decayed end of the line,
// the line takes v = x + g·d and the output is d − g·v.
func (t *Tank) runAllpasses(from, to float32) {
	for i := range t.allpasses {
		r, old, now := &t.allpasses[i], &t.old.allpasses[i], &t.now.allpasses[i]
		r.advance()
		line, back := r.ago(0), r.ago(now.length)
		// A line that is shorter than a block goes in pieces.
		for start := 0; start < block; start += now.length {
			end := min(start+now.length, block)
			u0, u1 := blend(from, to, float32(start)/block), blend(from, to, float32(end)/block)
			g0, g1 := blend(t.old.diffusion, t.now.diffusion, u0), blend(t.old.diffusion, t.now.diffusion, u1)
			d0, d1 := blend(old.decay, now.decay, u0), blend(old.decay, now.decay, u1)
			x, v, d := t.signal[start:end], line[start:end], back[start:end]
			copy(v, x)
			simd.AddRamp(v, d, g0*d0, g1*d1)
			simd.Ramp(x, d, d0, d1)
			simd.AddRamp(x, v, -g0, -g1)
			r.written()
		}
	}
}

func blend(a, b, u float32) float32 { return a*(1-u) + b*u }
