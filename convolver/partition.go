package convolver

import "math"

// cut says which taps a level convolves, and in partitions of what size.
//
// A level waits for one partition of input and then has as long again for its
// work, the last share of which is done as the first block is heard. So it can
// start no earlier than at tap 2·size − block, and starts just there. The head,
// whose size is the block, works at once and starts at tap 0.
type cut struct {
	block               int
	smaller, size, next int // the sizes of this level and its neighbours; 0 for none
}

func (c cut) firstTap() int {
	if c.smaller == 0 {
		return 0
	}
	return 2*c.size - c.block
}

// partitions returns the range of this level's partitions that s reaches.
func (c cut) partitions(s span) (first, end int) {
	from, to := c.firstTap(), len(s.Response)
	if to <= from+overhangPartitions*c.smaller {
		return 0, 0
	}
	if handover := 2*c.next - c.block; c.next != 0 && to > handover+overhangPartitions*c.size {
		to = handover
	}
	if s.first >= to {
		return 0, 0
	}
	return max(s.first-from, 0) / c.size, (to - from + c.size - 1) / c.size
}

// planner finds the cheapest series of levels.
type planner struct {
	spans   []span
	block   int
	longest int
	best    map[[2]int]series // by the first level's smaller and size
}

type series struct {
	cuts []cut
	ns   float64 // for each sample
}

func choosePartitions(spans []span, block int) []cut {
	p := planner{spans: spans, block: block, best: map[[2]int]series{}}
	for _, s := range spans {
		p.longest = max(p.longest, len(s.Response))
	}
	return p.cheapest(0, block).cuts
}

// cheapest returns the best series from a level of the given size on.
func (p *planner) cheapest(smaller, size int) series {
	key := [2]int{smaller, size}
	if known, ok := p.best[key]; ok {
		return known
	}
	c := cut{block: p.block, smaller: smaller, size: size}
	best := series{[]cut{c}, p.costNs(c)}
	for c.next = 2 * size; c.next <= maxLevelSize && 2*c.next-p.block < p.longest; c.next *= 2 {
		rest := p.cheapest(size, c.next)
		if ns := p.costNs(c) + rest.ns; ns < best.ns {
			best = series{append([]cut{c}, rest.cuts...), ns}
		}
	}
	p.best[key] = best
	return best
}

// costNs returns a level's cost for each sample.
func (p *planner) costNs(c cut) float64 {
	type reach struct{ first, end int }
	inputs, outputs := map[int]reach{}, map[int]bool{}
	spectra := 0
	for _, s := range p.spans {
		first, end := c.partitions(s)
		if first == end {
			continue
		}
		r, ok := inputs[s.Input]
		if !ok {
			r.first = math.MaxInt
		}
		inputs[s.Input] = reach{min(r.first, first), max(r.end, end)}
		outputs[s.Output] = true
		spectra += end - first
	}
	for _, r := range inputs {
		spectra += r.end - r.first
	}
	return float64(len(inputs)+len(outputs))*transformNs(c.size) + float64(spectra)*fetchNs(c.size)
}
