package control

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/nave/nave/cmd/nave/internal/record"
	"github.com/nave/nave/internal/format/audiofile"
	"github.com/nave/nave/internal/sys/freename"
	"github.com/nave/nave/scene"
)

// OfferKind is what an earlier run has left.
type OfferKind string

// The kinds of offer.
const (
	AutosaveOffer  OfferKind = "autosave"
	RecordingOffer OfferKind = "recording"
)

// Offer is work that an earlier run did not get to finish.
type Offer struct {
	ID   int       `json:"id"`
	Kind OfferKind `json:"kind"`
	Path string    `json:"path"`
	Text string    `json:"text"`

	intended string // a recording's name
}

// findOffers looks for autosaves, newest first, and for unfinished recordings.
func findOffers(d *scene.Document, dir string) (offers []Offer) {
	const mostAutosaves = 3
	for _, info := range findAutosaves(d.Path()) {
		path := filepath.Join(filepath.Dir(d.Path()), info.Name())
		if len(offers) == mostAutosaves {
			break
		}
		if saved, _, err := scene.Load(path); err == nil && saved.Equal(d.Scene()) {
			continue
		}
		text := fmt.Sprintf("unsaved changes from %s are in %s", info.ModTime().Format("2 January, 15:04:05"), path)
		if isNewer(d.Path(), path) {
			text += ", which is older than the scene's file"
		}
		offers = append(offers, Offer{ID: len(offers) + 1, Kind: AutosaveOffer, Path: path, Text: text})
	}
	for _, u := range record.FindUnfinished(dir) {
		text := fmt.Sprintf("the recording %s was cut off, and what it had is in %s", filepath.Base(u.Intended), u.Path)
		offers = append(offers, Offer{len(offers) + 1, RecordingOffer, u.Path, text, u.Intended})
	}
	return offers
}

// Accept takes an offer. An autosave's changes play, as one edit that is not saved
// yet, and a recording gets its sizes and its name.
func (f *File) Accept(id int) error {
	return f.settle(id, func(offer Offer) error {
		if offer.Kind == RecordingOffer {
			return f.finishRecording(offer)
		}
		return f.restoreAutosave(offer.Path)
	})
}

// Recover accepts the newest autosave and every recording.
func (f *File) Recover() error {
	offers := f.offers.Get()
	if len(offers) == 0 {
		return errors.New("there is nothing to recover")
	}
	var errs []error
	for i, offer := range offers {
		if i == 0 || offer.Kind == RecordingOffer {
			errs = append(errs, f.Accept(offer.ID))
		}
	}
	return errors.Join(errs...)
}

// Dismiss turns an offer down. An autosave gets the ending .bak, so that it is not offered again.
func (f *File) Dismiss(id int) error {
	return f.settle(id, func(offer Offer) error {
		if offer.Kind == RecordingOffer {
			return nil
		}
		return retireAutosave(offer.Path)
	})
}

func (f *File) settle(id int, act func(Offer) error) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	offers := f.offers.Get()
	i := slices.IndexFunc(offers, func(o Offer) bool { return o.ID == id })
	if i < 0 {
		return errors.New("that is no longer on offer")
	}
	if err := act(offers[i]); err != nil {
		return err
	}
	f.offers.Set(slices.DeleteFunc(slices.Clone(f.offers.Get()), func(o Offer) bool { return o.ID == id }))
	return nil
}

func (f *File) finishRecording(offer Offer) error {
	if err := audiofile.Finish(offer.Path); err != nil {
		return err
	}
	path := freename.File(offer.intended)
	if err := os.Rename(offer.Path, path); err != nil {
		return err
	}
	f.notices.Tell("recovered the recording %s", path)
	return nil
}
