package control

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/nave/nave/cmd/nave/internal/record"
	"github.com/nave/nave/internal/format/audiofile"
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
func (h *Hub) findOffers() {
	const mostAutosaves = 3
	d := h.stored.document
	sceneInfo, _ := os.Stat(d.Path())
	for _, info := range findAutosaves(d.Path()) {
		path := filepath.Join(filepath.Dir(d.Path()), info.Name())
		if len(h.offers) == mostAutosaves {
			break
		}
		if saved, _, err := scene.Load(path); err == nil && saved.Equal(d.Scene()) {
			continue
		}
		text := fmt.Sprintf("unsaved changes from %s are in %s", info.ModTime().Format("2 January, 15:04:05"), path)
		if sceneInfo != nil && sceneInfo.ModTime().After(info.ModTime()) {
			text += ", which is older than the scene's file"
		}
		h.offers = append(h.offers, Offer{ID: len(h.offers) + 1, Kind: AutosaveOffer, Path: path, Text: text})
	}
	for _, u := range record.FindUnfinished(h.show.piece.Dir) {
		text := fmt.Sprintf("the recording %s was cut off, and what it had is in %s", filepath.Base(u.Intended), u.Path)
		h.offers = append(h.offers, Offer{len(h.offers) + 1, RecordingOffer, u.Path, text, u.Intended})
	}
}

// findAutosaves returns a scene's autosave and those that were set aside, newest first.
func findAutosaves(scenePath string) (found []os.FileInfo) {
	stem := strings.TrimSuffix(filepath.Base(autosavePath(scenePath)), ".toml")
	pattern, err := regexp.Compile("^" + regexp.QuoteMeta(stem) + `(-\d+)?\.toml$`)
	if err != nil { // the name is not UTF-8
		return nil
	}
	entries, _ := os.ReadDir(filepath.Dir(scenePath)) // a folder that cannot be read has none to offer
	for _, entry := range entries {
		if !entry.Type().IsRegular() || !pattern.MatchString(entry.Name()) {
			continue
		}
		if info, err := entry.Info(); err == nil {
			found = append(found, info)
		}
	}
	slices.SortFunc(found, func(a, b os.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	return found
}

// Accept takes an offer. An autosave's changes play, as one edit that is not saved
// yet, and a recording gets its sizes and its name.
func (h *Hub) Accept(id int) error {
	return h.settle(id, func(offer Offer) error {
		if offer.Kind == RecordingOffer {
			return h.finishRecording(offer)
		}
		return h.restoreAutosave(offer.Path)
	})
}

// Recover accepts the newest autosave and every recording.
func (h *Hub) Recover() error {
	offers := h.Desk().Offers
	if len(offers) == 0 {
		return errors.New("there is nothing to recover")
	}
	var errs []error
	for i, offer := range offers {
		if i == 0 || offer.Kind == RecordingOffer {
			errs = append(errs, h.Accept(offer.ID))
		}
	}
	return errors.Join(errs...)
}

// Dismiss turns an offer down. An autosave gets the ending .bak, so that it is not offered again.
func (h *Hub) Dismiss(id int) error {
	return h.settle(id, func(offer Offer) error {
		if offer.Kind == RecordingOffer {
			return nil
		}
		return os.Rename(offer.Path, freePath(offer.Path+".bak"))
	})
}

func (h *Hub) settle(id int, act func(Offer) error) error {
	h.fileMu.Lock()
	defer h.fileMu.Unlock()
	offers := h.Desk().Offers
	i := slices.IndexFunc(offers, func(o Offer) bool { return o.ID == id })
	if i < 0 {
		return errors.New("that is no longer on offer")
	}
	if err := act(offers[i]); err != nil {
		return err
	}
	h.mu.Lock()
	defer h.mu.Unlock()
	h.offers = slices.DeleteFunc(h.offers, func(o Offer) bool { return o.ID == id })
	return nil
}

func (h *Hub) finishRecording(offer Offer) error {
	if err := audiofile.Finish(offer.Path); err != nil {
		return err
	}
	path := freePath(offer.intended)
	if err := os.Rename(offer.Path, path); err != nil {
		return err
	}
	h.Tell("recovered the recording %s", path)
	return nil
}

func (h *Hub) restoreAutosave(path string) error {
	if err := h.CheckUnlocked(); err != nil {
		return err
	}
	d, _, err := scene.Open(path)
	if err != nil {
		return err
	}
	if _, err := h.merge(d, "recovering "+path, func(_ *scene.Document, _, _ *scene.Scene) {}); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	// It is this run's own now, and goes once another holds its changes.
	if h.autosave.path == "" {
		h.autosave = autosave{path: path}
	} else {
		_ = os.Rename(path, freePath(path+".bak")) // or else it is offered again
	}
	h.writeAutosave()
	h.Tell("recovered the unsaved changes; save to keep them")
	return nil
}
