package align

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/spatial"
)

// match is a channel that arrives as if from the place of another. Both are indices of heard.
type match struct {
	channel, place int
	offM           float64
}

// findSwaps looks for channels that have exchanged places, in pairs or in longer
// cycles. One microphone knows a place by its distance alone, so it cannot see a
// swap between loudspeakers that are equally far from it.
func (j *judge) findSwaps() {
	const tapeM = 0.015
	excess := j.each(j.excessM)
	usualM := median(excess)
	var offM []float64
	for _, m := range excess {
		offM = append(offM, math.Abs(m-usualM))
	}
	// The more the sound ones scatter, the more easily two delays pass for a swap.
	toleranceM := tapeM + 3*slices.Sorted(slices.Values(offM))[max(len(offM)-3, 0)/2]
	if len(offM) == 2 {
		toleranceM = tapeM
	}
	var matches []match
	for c, h := range j.heard {
		for p, place := range j.heard {
			off := math.Abs(j.excessM(h.Arrival, place.speaker) - usualM)
			if min(offM[c], offM[p]) > 2*toleranceM && off < toleranceM {
				matches = append(matches, match{c, p, off})
			}
		}
	}
	before := slices.Clone(j.heard)
	for c, p := range closedCycles(matches) {
		j.heard[c].speaker = before[p].speaker
		j.heard[c].finding.PlaysFrom = before[p].speaker.Channel
	}
	for _, f := range j.Findings {
		if f.PlaysFrom != 0 {
			j.Warnings = append(j.Warnings, fmt.Sprintf("channel %d is swapped: it arrives as if from loudspeaker %d; "+
				"put the cable right before using the aligned layout", f.Channel, f.PlaysFrom))
		}
	}
	j.noteBlindPairs(2 * toleranceM)
}

// closedCycles chooses a place for each channel, so that those chosen only exchange places among themselves.
func closedCycles(matches []match) map[int]int {
	offM := map[[2]int]float64{}
	for _, m := range matches {
		offM[[2]int{m.channel, m.place}] = m.offM
	}
	// Pairs are the likeliest, so they come first.
	rank := func(m match) float64 {
		if back, mutual := offM[[2]int{m.place, m.channel}]; mutual {
			return m.offM + back
		}
		return 1e6 + m.offM
	}
	slices.SortStableFunc(matches, func(a, b match) int { return cmp.Compare(rank(a), rank(b)) })
	placeOf := map[int]int{}
	taken := map[int]bool{}
	for _, m := range matches {
		if _, placed := placeOf[m.channel]; !placed && !taken[m.place] {
			placeOf[m.channel] = m.place
			taken[m.place] = true
		}
	}
	// A chain that ends at a channel with no place is only delays.
	for open := true; open; {
		open = false
		for channel, place := range placeOf {
			if _, placed := placeOf[place]; !placed {
				delete(placeOf, channel)
				open = true
			}
		}
	}
	return placeOf
}

// noteBlindPairs says how many swaps would have gone unseen.
func (j *judge) noteBlindPairs(resolutionM float64) {
	blind, pairs := 0, 0
	for i, a := range j.heard {
		for _, b := range j.heard[:i] {
			pairs++
			if math.Abs(j.distanceM(a.speaker)-j.distanceM(b.speaker)) <= resolutionM {
				blind++
			}
		}
	}
	if blind > 0 {
		j.Warnings = append(j.Warnings, finding.BlindPairs.Text(blind, pairs, 100*resolutionM))
	}
}

// checkMicrophone warns if the delays are mostly those of a microphone that is not where it should be.
// It does not correct for that, since the loudspeakers of one wall may truly be late.
func (j *judge) checkMicrophone() {
	const fewest, noticeableM, unexplained = 6, 0.01, 0.25
	n := len(j.heard)
	if n < fewest {
		return
	}
	excess := j.each(j.excessM)
	floats.AddConst(-floats.Sum(excess)/float64(n), excess) // the latency
	model := mat.NewDense(n, 4, nil)
	for i, h := range j.heard {
		towards := h.speaker.Position.Sub(j.microphone).Unit()
		model.SetRow(i, []float64{-towards.X, -towards.Y, -towards.Z, 1})
	}
	var svd mat.SVD
	if !svd.Factorize(model, mat.SVDThin) {
		return
	}
	// A flat ring says nothing about the height, so weak directions are left out.
	var fit, explained mat.VecDense
	svd.SolveVecTo(&fit, mat.NewVecDense(n, excess), svd.Rank(0.05))
	explained.MulVec(model, &fit)
	var before, after float64
	for i, m := range excess {
		before += m * m
		after += math.Pow(m-explained.AtVec(i), 2)
	}
	shift := spatial.Vec{X: fit.AtVec(0), Y: fit.AtVec(1), Z: fit.AtVec(2)}
	if shift.Len() > noticeableM && after < unexplained*before {
		at := j.microphone.Add(shift)
		j.Warnings = append(j.Warnings, finding.MicrophoneOff.Text(at.X, at.Y, at.Z))
	}
}
