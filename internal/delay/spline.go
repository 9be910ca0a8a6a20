package delay

import "math"

// The spline kernel is 13/21 at its centre and 4/21 one knot away.
const (
	knotCentre = 13.0 / 21
	knotSide   = 4.0 / 21
)

// weights returns the share of two neighbours of one row for a point a fraction
// of the way between them. The other row's two shares complete the sum to 1.
func weights(fraction float32) (before, after float32) {
	x := 2*fraction - 1
	size := math.Float32frombits(math.Float32bits(x) &^ (1 << 31))
	even := 4.0/21 + size*(-1.0/21+size*(0.5-size*(1.0/3)))
	odd := x * (10.0/21 - x*x*(1.0/6))
	return even - odd, even + odd
}

// upsampler gives the spline's coefficients at half samples: a half-sample
// delay divided by the kernel's response at its knots, under a Kaiser window.
var upsampler = func() (taps [upsamplerTaps]float32) {
	const beta, steps = 8.6, 512
	var exact [upsamplerTaps]float64
	sum := 0.0
	for i := range exact {
		t := float64(i) - (upsamplerTaps-1)/2.0
		for k := range steps {
			omega := math.Pi * (float64(k) + 0.5) / steps
			exact[i] += math.Cos(omega*t) / (knotCentre + 2*knotSide*math.Cos(omega/2))
		}
		edge := t / rowLag
		exact[i] *= besselI0(beta * math.Sqrt(1-edge*edge))
		sum += exact[i]
	}
	for i, tap := range exact {
		taps[i] = float32(tap / sum)
	}
	return taps
}()

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-12*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

// upsamplePortable fills a block of both rows. The coefficients at whole
// samples follow from the demand that the spline passes through the input.
func upsamplePortable(whole, half *[block]float32, input *[upsamplerTaps - 1 + block]float32, lastHalf float32) {
	for n := 0; n < block; n += 4 {
		x := (*[upsamplerTaps + 3]float32)(input[n:])
		var a, b, c, d float32
		for k := range rowLag {
			tap, m := upsampler[k], upsamplerTaps-1-k
			a += tap * (x[k] + x[m])
			b += tap * (x[k+1] + x[m+1])
			c += tap * (x[k+2] + x[m+2])
			d += tap * (x[k+3] + x[m+3])
		}
		half[n], half[n+1], half[n+2], half[n+3] = a, b, c, d
	}
	for n, h := range half {
		whole[n] = input[n+rowLag-1]*(1/knotCentre) - (lastHalf+h)*(knotSide/knotCentre)
		lastHalf = h
	}
}
