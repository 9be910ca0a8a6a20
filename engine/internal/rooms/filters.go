package rooms

import (
	"github.com/nave/nave/internal/dsp"
	"github.com/nave/nave/scene"
)

// Filters returns the settings of a room's two filters. It does not allocate.
func Filters(r *scene.Room, rate int) (low, high dsp.Response) {
	return filterResponse(r.Low, dsp.LowShelf, rate), filterResponse(r.High, dsp.HighShelf, rate)
}

// filterResponse returns the setting of a wall filter, given its kind of shelf.
func filterResponse(f scene.Filter, shelf func(hz, db float64, rate int) dsp.Response, rate int) dsp.Response {
	switch f.Type {
	case scene.Highpass:
		return dsp.Highpass(f.Hz, rate)
	case scene.Lowpass:
		return dsp.Lowpass(f.Hz, rate)
	case scene.Shelf:
		return shelf(f.Hz, f.DB, rate)
	default:
		return dsp.Flat(f.Hz, rate)
	}
}
