package analysis

import (
	"bytes"
	"math"
	"testing"
)

func TestEnvelopesOfASteadyTone(t *testing.T) {
	x := make([]float32, 2*rate)
	for n := range rate {
		x[n] = float32(0.1 * math.Cos(2*math.Pi*1000*float64(n)/rate))
	}
	peak, rms := envelopes(x, rate, 20)
	near(t, "the peak in dB", peak[3].Y, -20, 0.01)
	near(t, "the RMS in dB", rms[3].Y, -23.01, 0.02)
	near(t, "the time of block 15", rms[15].X, 1.5, 0.01)
	near(t, "silence in dB", rms[15].Y, silenceDB, 0)
}

func TestTheSpectrumOfATwoPointMean(t *testing.T) {
	curve := smoothSpectrum([]float32{0.5, 0.5}, rate, 1.0/12)
	for _, point := range curve {
		if point.X < 3000 {
			near(t, "the gain in dB", point.Y, 20*math.Log10(math.Cos(math.Pi*point.X/rate)), 0.05)
		}
	}
	near(t, "the lowest frequency", curve[0].X, 20, 0)
	near(t, "the highest frequency", curve[len(curve)-1].X, rate/2, 60)
}

func TestPlotDrawsTheChosenChannel(t *testing.T) {
	plot := func(r *Report, channel int) []byte {
		t.Helper()
		var picture bytes.Buffer
		if err := r.Plot(&picture, channel); err != nil {
			t.Fatal(err)
		}
		return picture.Bytes()
	}
	sounding := analyze("a", decay(0.5, 1), rate, 0)
	silent := analyze("b", make([]float32, 100), rate, 0)
	want := plot(&Report{Rate: rate, Channels: []Channel{sounding}}, 0)
	room := &Report{Rate: rate, Channels: []Channel{silent, sounding}, Listener: &sounding}
	for channel, same := range []bool{true, false, true} {
		if bytes.Equal(plot(room, channel), want) != same {
			t.Errorf("channel %d shows another response", channel)
		}
	}
}
