package simd

const hasKernels = true

// These kernels wait on memory, so AVX2 serves the AVX-512 level as well. They
// take whole strides and leave the rest to the portable loops.
const stride = 32

func peakVectors(x []float32) (bits uint32, done int) {
	if done = len(x) &^ (stride - 1); done == 0 || active == Portable {
		return 0, 0
	}
	return peakAVX2(&x[0], done), done
}

func rampVectors(dst, src []float32, from, step float32, add bool) (done int) {
	if done = len(dst) &^ (stride - 1); done == 0 || active == Portable {
		return 0
	}
	if add {
		addRampAVX2(&dst[0], &src[0], done, from, step)
	} else {
		rampAVX2(&dst[0], &src[0], done, from, step)
	}
	return done
}

// peakAVX2 equals the loop in Peak.
//
//go:noescape
func peakAVX2(x *float32, count int) (bits uint32)

// rampAVX2 equals the loop in Ramp.
//
//go:noescape
func rampAVX2(dst, src *float32, count int, from, step float32)

// addRampAVX2 equals the loop in AddRamp.
//
//go:noescape
func addRampAVX2(dst, src *float32, count int, from, step float32)
