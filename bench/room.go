//go:build linux

package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"time"

	"github.com/nave/nave/measurements"
	"github.com/nave/nave/rir"
)

// churches are the catalogue's, in the order in which they are looked for.
var churches = []string{"st-albans", "st-patricks", "st-margarets", "st-andrews", "heslington", "york-minster"}

// venue is the room that the scenes play in.
type venue struct {
	use    string // as a scene names it
	name   string
	origin string
	facets int
	length time.Duration
}

func (v *venue) String() string {
	return fmt.Sprintf("%q (%s), with %d facets and responses of %.1f s",
		v.name, v.origin, v.facets, v.length.Seconds())
}

// findVenue returns the room of -room, or else a real church if one is at hand, or the simulated one.
func (b *bench) findVenue(ctx context.Context) (*venue, error) {
	use, origin := b.roomUse, "as -room asks"
	if use == "" {
		use, origin = b.findChurch(ctx), "a measured church"
		if use == measurements.Simulated {
			origin = "simulated, as no measured church is at hand"
		}
	}
	room, err := measurements.Open(use, ".", rate)
	if err != nil {
		return nil, err
	}
	// The scenes lie in another folder.
	if path, _ := measurements.Locate(use, "."); path != "" {
		use, err = filepath.Abs(path)
	}
	length := time.Duration(len(room.Walls[0])) * time.Second / rate
	return &venue{use: use, name: room.Name, origin: origin, facets: len(room.Facets), length: length}, err
}

func (b *bench) noteRoom(t *table) { t.note("nave plays in %v.", b.venue) }

// findChurch looks among the user's rooms, and then among the tests' recordings. It downloads nothing.
func (b *bench) findChurch(ctx context.Context) (use string) {
	for _, name := range churches {
		if dir, err := measurements.Locate(name, b.dir); err == nil {
			if has, _ := rir.HasFacets(dir); has {
				return dir
			}
		}
	}
	recordings := filepath.Join(cmp.Or(os.Getenv("NAVE_TEST_DATA"), filepath.Join("..", "shared", "data")), "rooms")
	if _, err := os.Stat(recordings); err != nil {
		return measurements.Simulated
	}
	for _, name := range churches {
		dir := filepath.Join(b.dir, name)
		err := importRoom(ctx, name, recordings, dir)
		if err == nil {
			return dir
		}
		log.Printf("%s: %v", name, err)
	}
	return measurements.Simulated
}

func importRoom(ctx context.Context, name, recordings, dir string) error {
	entry, err := measurements.Lookup(name)
	if err != nil {
		return err
	}
	room, _, err := entry.Fetch(ctx, measurements.FetchOptions{From: recordings})
	if err != nil {
		return err
	}
	return room.Resample(rate).Save(dir)
}
