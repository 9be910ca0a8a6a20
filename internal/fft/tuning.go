package fft

// These constants change the speed and nothing else.
const (
	// maxSectionBins keeps a section and its twiddles inside the L1 cache.
	maxSectionBins = 2048
	// StepBins is the size of an outer step. It is at most 2·maxSectionBins.
	StepBins = 2048

	// How far ahead of its reads Sum asks for the filters, which are one long
	// stream, and for the signals, which are a short stream a term.
	filterAheadBytes = 2048
	signalAheadBytes = 512
)
