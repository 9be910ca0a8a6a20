//go:build linux

package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/nave/nave/internal/format/audiofile"
)

func (b *bench) render(ctx context.Context) (*table, error) {
	t := &table{
		title: fmt.Sprintf("nave render: %v, with the room, %s", concert, levelNames[b.levels[0]]),
		header: []string{
			"Audio", "Written to", "Times real time", "ms of CPU per second", "Of those in the kernel", "Peak memory",
		},
	}
	t.note("The rows for %s show what nave takes, and the others what the disk adds.", os.DevNull)
	b.noteRoom(t)
	for _, minutes := range b.minutes {
		if err := writeNoise(filepath.Join(b.dir, "noise.wav"), minutes*60); err != nil {
			return nil, err
		}
		if err := b.renderNoise(ctx, t, minutes, os.DevNull); err != nil {
			return nil, err
		}
		var disk syscall.Statfs_t
		if err := syscall.Statfs(b.dir, &disk); err != nil {
			return nil, err
		}
		const spareGB = 3
		neededGB := minutes*60*rate*4*float64(concert.speakers+1)/1e9 + spareGB
		if freeGB := float64(disk.Bavail) * float64(disk.Bsize) / 1e9; freeGB < neededGB {
			t.note("Left out: %g min needs %.0f GB of disk, and %.0f GB are free. -dir chooses another.",
				minutes, neededGB, freeGB)
			continue
		}
		path := filepath.Join(b.dir, "out.wav")
		if err := errors.Join(b.renderNoise(ctx, t, minutes, path), os.RemoveAll(path)); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// renderNoise adds the row for one render.
func (b *bench) renderNoise(ctx context.Context, t *table, minutes float64, path string) error {
	scene, err := b.writeScene(concert, "noise.wav")
	if err != nil {
		return err
	}
	var result struct {
		Frames float64 `json:"frames"`
	}
	start := time.Now()
	state, err := b.askNave(ctx, &result, "render", scene, "-o", path)
	if err != nil {
		return err
	}
	elapsed := time.Since(start)

	target := path
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		target = figure(float64(info.Size())/1e9) + " GB on disk"
	}
	seconds := result.Frames / rate
	t.add(
		fmt.Sprintf("%g min", minutes),
		target,
		figure(seconds/elapsed.Seconds()),
		figure(1000*(state.UserTime()+state.SystemTime()).Seconds()/seconds),
		figure(1000*state.SystemTime().Seconds()/seconds),
		figure(float64(state.SysUsage().(*syscall.Rusage).Maxrss)*1024/1e6)+" MB",
	)
	return nil
}

func writeNoise(path string, seconds float64) error {
	w, err := audiofile.Create(path, audiofile.Format{Rate: rate, Channels: 1})
	if err != nil {
		return err
	}
	defer w.Discard()
	second := make([]float32, rate)
	for i := range second {
		second[i] = 0.01 * (rand.Float32() - 0.5)
	}
	for left := int(seconds * rate); left > 0; left -= rate {
		if err := w.Write([][]float32{second[:min(left, rate)]}); err != nil {
			return err
		}
	}
	return w.Commit()
}
