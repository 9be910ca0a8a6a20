package simd

// Supported returns the levels that this processor runs, slowest first. Go runs
// on no arm64 processor that lacks NEON.
func Supported() []Level { return []Level{Portable, NEON} }

// The kernels take whole strides and leave the rest to the portable loops.
const stride = 16

func shelfVectors(x []float32, low float32, from, step Shelf) (newLow float32, done int) {
	done = inStrides(x)
	if done == 0 {
		return low, 0
	}
	return shelfNEON(&x[0], done, low, &from, &step), done
}

// shelfNEON equals the loop in Shelve.
//
//go:noescape
func shelfNEON(x *float32, count int, low float32, from, step *Shelf) (newLow float32)
