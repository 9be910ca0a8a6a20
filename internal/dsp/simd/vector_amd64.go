package simd

import "golang.org/x/sys/cpu"

// Supported returns the levels that this processor runs, slowest first.
func Supported() []Level {
	switch x := cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return []Level{Portable}
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512VL:
		return []Level{Portable, AVX2}
	default:
		return []Level{Portable, AVX2, AVX512}
	}
}

// The kernels take whole strides and leave the rest to the portable loops. Those
// that wait on memory use AVX2 at the AVX-512 level as well.
const stride = 32

func shelfVectors(x []float32, low float32, from, step Shelf) (newLow float32, done int) {
	done = inStrides(x)
	switch {
	case done == 0:
		return low, 0
	case active == AVX512:
		return shelfAVX512(&x[0], done, low, &from, &step), done
	default:
		return shelfAVX2(&x[0], done, low, &from, &step), done
	}
}

// These equal the loop in Shelve.

//go:noescape
func shelfAVX2(x *float32, count int, low float32, from, step *Shelf) (newLow float32)

//go:noescape
func shelfAVX512(x *float32, count int, low float32, from, step *Shelf) (newLow float32)
