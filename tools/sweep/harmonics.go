package sweep

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"

	"github.com/nave/nave/internal/dsp/spectrum"
)

// A rising sweep puts the response to each harmonic ahead of the true one, and
// cutting there is the usual cure. But in a church those responses ring on for
// seconds, under the true one. As the loudspeaker comes before the room,
//
//	measured = true · (1 + Σ gainₖ(f) · kernelₖ)
//
// where kernelₖ is what the inverse makes of the sweep's k-th harmonic, and
// gainₖ is smooth. The gains are fitted to what lies ahead of the direct sound,
// and the bracket is divided out.

// harmonic is one term of the sum.
type harmonic struct {
	kernel  []float64    // from the lag −span on
	early   []complex128 // spectrum of its negative lags, at the size of the fit
	aliased bool         // made by digital overload, and so with one gain for all frequencies
	spectra map[int][]complex128
}

// harmonicRemover takes a sweep's harmonics out of responses.
type harmonicRemover struct {
	inverse *inverse
	terms   []harmonic // made when first needed
}

func fitSize(span int) int { return spectrum.Size(2 * span) }

// harmonicsOf returns the second to fifth, and what the second and third become
// when they fold at half the rate.
func harmonicsOf(v *inverse) (terms []harmonic) {
	n, span := len(v.sweep), v.axis.span
	bins := spectrum.Forward(v.sweep, spectrum.Size(n+n/4))
	cmplxs.Scale(-1i, bins)
	quadrature := spectrum.Inverse(bins)
	_, peak := spectrum.Peak(v.sweep)
	analytic := func(i int) complex128 { return complex(v.sweep[i]/peak, quadrature[i]/peak) }
	radiansPerSample := make([]float64, n)
	for i := 1; i < n; i++ {
		radiansPerSample[i] = math.Abs(cmplx.Phase(analytic(i) * cmplx.Conj(analytic(i-1))))
	}
	for _, term := range []struct {
		order   int
		aliased bool
	}{{2, false}, {3, false}, {4, false}, {5, false}, {2, true}, {3, true}} {
		x := make([]float64, n)
		for i := range x {
			z := complex(peak, 0)
			for range term.order {
				z *= analytic(i)
			}
			share := spectrum.Rise((float64(term.order)*radiansPerSample[i]/math.Pi - 0.97) / 0.06)
			if !term.aliased {
				share = 1 - share
			}
			x[i] = share * real(z)
		}
		kernel := v.apply(x, span)
		terms = append(terms, harmonic{
			kernel:  kernel,
			early:   spectrum.Forward(kernel[:span], fitSize(span)),
			aliased: term.aliased,
			spectra: map[int][]complex128{},
		})
	}
	return terms
}

// remove cleans x, whose direct sound is at the given sample, in place.
func (h *harmonicRemover) remove(x []float64, direct int) {
	const rounds = 4
	if h.terms == nil {
		h.terms = harmonicsOf(h.inverse)
	}
	span, lead := h.inverse.axis.span, h.inverse.axis.lead
	start := direct - lead
	ahead := func(y []float64) []complex128 {
		spectrum.Fade(y, lead/2, lead/2)
		return spectrum.Forward(y, fitSize(span))
	}
	residual := ahead(excerpt(x, start-span, span))
	head := excerpt(x, start, span)
	spectrum.Fade(head, lead/2, 0)
	response := spectrum.Forward(head, fitSize(span))

	expected := make([][]complex128, len(h.terms))
	gains := make([]curve, len(h.terms))
	for j, term := range h.terms {
		product := cmplxs.MulTo(make([]complex128, len(response)), response, term.early)
		expected[j] = ahead(spectrum.Inverse(product)[:span])
	}
	// The terms hardly overlap, so fitting each in turn soon settles.
	found := false
	for range rounds {
		for j, term := range h.terms {
			step := fitGain(residual, expected[j], float64(span)/float64(fitSize(span)), term.aliased)
			if step == (curve{}) {
				continue
			}
			found = true
			step.each(len(residual), func(k int, gain complex128) { residual[k] -= gain * expected[j][k] })
			cmplxs.Add(gains[j][:], step[:])
		}
	}
	if found {
		h.divide(x, gains)
	}
}

func (h *harmonicRemover) divide(x []float64, gains []curve) {
	span := h.inverse.axis.span
	size := spectrum.Size(len(x) + 2*span)
	bins := spectrum.Forward(x, size)
	sum := make([]complex128, len(bins))
	for j, term := range h.terms {
		if gains[j] == (curve{}) {
			continue
		}
		kernel := term.spectra[size]
		if kernel == nil {
			kernel = spectrum.Forward(term.kernel[:min(len(term.kernel), len(x))], size)
			advance(kernel, float64(span))
			term.spectra[size] = kernel
		}
		gains[j].each(len(sum), func(k int, gain complex128) { sum[k] += gain * kernel[k] })
	}
	for k := range bins {
		bins[k] *= cmplx.Conj(1+sum[k]) * complex(1/max(spectrum.Power(1+sum[k]), 0.25), 0)
	}
	copy(x, spectrum.Inverse(bins))
}
