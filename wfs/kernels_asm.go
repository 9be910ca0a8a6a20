//go:build amd64 || arm64

package wfs

import "github.com/nave/nave/internal/dsp/simd"

// The kernels are AVX2 or NEON. They wait for roots and quotients, so AVX2 serves at the AVX-512 level too.

func (a *array) weighPoint(dst drives, aperture []float64, src *floorSource) {
	if simd.Active() == simd.Portable {
		a.weighPointPortable(dst, aperture, src)
		return
	}
	weighPointSIMD(&dst.weights[0], &dst.pathsM[0], &a.vectors[0], len(a.vectors), src, &aperture[0])
}

func (a *array) weighFocused(dst drives, src *floorSource) {
	if simd.Active() == simd.Portable {
		a.weighFocusedPortable(dst, src)
		return
	}
	weighFocusedSIMD(&dst.weights[0], &dst.pathsM[0], &a.vectors[0], len(a.vectors), src)
}

func taper(weights, aperture []float64, f *fade) {
	if simd.Active() == simd.Portable {
		taperPortable(weights, aperture, f)
		return
	}
	taperSIMD(&weights[0], &aperture[0], len(weights)/lanes, f)
}

func (a *array) addArrivals(sums *arrivals, d drives, turnsPerM float64) {
	if simd.Active() == simd.Portable {
		a.addArrivalsPortable(sums, d, turnsPerM)
		return
	}
	addArrivalsSIMD(&d.weights[0], &d.pathsM[0], &a.vectors[0], len(a.vectors), turnsPerM, sums)
}

// weighPointSIMD equals weighPointPortable, for count vectors.
//
//go:noescape
func weighPointSIMD(weights, pathsM *float64, elements *elementVector, count int, src *floorSource, aperture *float64)

// weighFocusedSIMD equals weighFocusedPortable.
//
//go:noescape
func weighFocusedSIMD(weights, pathsM *float64, elements *elementVector, count int, src *floorSource)

// taperSIMD equals taperPortable.
//
//go:noescape
func taperSIMD(weights, aperture *float64, count int, f *fade)

// addArrivalsSIMD equals addArrivalsPortable.
//
//go:noescape
func addArrivalsSIMD(weights, pathsM *float64, elements *elementVector, count int, turnsPerM float64, sums *arrivals)
