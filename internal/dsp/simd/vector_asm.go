//go:build amd64 || arm64

package simd

// inStrides returns how much of x a kernel takes.
func inStrides(x []float32) int {
	if active == Portable {
		return 0
	}
	return len(x) &^ (stride - 1)
}

func peakVectors(x []float32) (bits uint32, done int) {
	done = inStrides(x)
	if done == 0 {
		return 0, 0
	}
	return peakSIMD(&x[0], done), done
}

func rampVectors(dst, src []float32, from, step float32, add bool) (done int) {
	done = inStrides(dst)
	switch {
	case done == 0:
	case add:
		addRampSIMD(&dst[0], &src[0], done, from, step)
	default:
		rampSIMD(&dst[0], &src[0], done, from, step)
	}
	return done
}

// These kernels are AVX2 or NEON.

// peakSIMD equals the loop in Peak.
//
//go:noescape
func peakSIMD(x *float32, count int) (bits uint32)

// rampSIMD equals the loop in Ramp.
//
//go:noescape
func rampSIMD(dst, src *float32, count int, from, step float32)

// addRampSIMD equals the loop in AddRamp.
//
//go:noescape
func addRampSIMD(dst, src *float32, count int, from, step float32)
