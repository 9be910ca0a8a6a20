//go:build linux

package main

import (
	"fmt"
	"net"
	"path/filepath"
	"time"

	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/rir"
	"github.com/nave/nave/scene"
)

const (
	soakCues       = 6
	stepsPerSecond = 50
	stepsPerCue    = 5 * stepsPerSecond
)

// writeSoakScene writes a scene whose cues go round three rooms with facets, turn
// the room, and fade and turn a group that has every second source.
func (b *bench) writeSoakScene() (string, error) {
	rooms := []string{b.venue.use}
	for _, t60S := range []float64{1.5, 3.5} {
		room, err := rir.Simulate(rir.Simulation{T60S: t60S})
		if err != nil {
			return "", err
		}
		dir := filepath.Join(b.dir, fmt.Sprint("room-", t60S))
		if err := room.Save(dir); err != nil {
			return "", err
		}
		rooms = append(rooms, dir)
	}
	s := soakScene(rooms)
	s.Dir = b.dir
	path := filepath.Join(b.dir, "soak.toml")
	return path, s.Save(path)
}

func soakScene(rooms []string) *scene.Scene {
	s := soakStage.scene(rooms[0], "")
	index := s.AddGroup("choir")
	group := s.Groups[index]
	for i := 0; i < len(s.Sources); i += 2 {
		s.Sources[i].Group = group.Name
	}
	for i := range soakCues {
		number := float64(i + 1)
		s.InsertCue(i, scene.Cue{Name: fmt.Sprint("part ", i+1), FadeS: 2, Set: []scene.Setting{
			{Key: "room.use", Value: scene.Text(rooms[(i+1)%len(rooms)])},
			{Key: "room.rotation", Value: scene.Number(5 * number)},
			{Key: "group.gain", Target: group.ID, Value: scene.Number(-number)},
			{Key: "group.rotation", Target: group.ID, Value: scene.Number(10 * number)},
		}})
	}
	return s
}

// desk runs the soak's concert over OSC.
type desk struct {
	conn  net.Conn
	fired int // cues
}

// step moves every source, and now and then fires a cue.
func (d *desk) step(step int) error {
	for i := range soakStage.sources {
		at := soakStage.position(i, float64(step)/stepsPerSecond/lapSeconds)
		if err := d.send(fmt.Sprintf("/nave/source/%d/position", i+1), osc.Float(at.X), osc.Float(at.Y)); err != nil {
			return err
		}
	}
	switch step % stepsPerCue {
	case 0:
		d.fired++
		if d.presentCue() == 1 {
			return d.send("/nave/cue/recall", osc.Int(1))
		}
		return d.send("/nave/cue/go")
	case stepsPerSecond:
		return d.checkCue()
	}
	return nil
}

func (d *desk) presentCue() int { return (d.fired-1)%soakCues + 1 }

func (d *desk) send(address string, args ...osc.Arg) error {
	_, err := d.conn.Write(osc.Message{Address: address, Args: args}.Encode())
	return err
}

// checkCue asks nave for its cue, so that a soak without cues cannot pass for one with them.
func (d *desk) checkCue() error {
	if err := d.conn.SetReadDeadline(time.Now().Add(5 * time.Second)); err != nil {
		return err
	}
	if err := d.send("/nave/cue"); err != nil {
		return err
	}
	packet := make([]byte, 4096)
	n, err := d.conn.Read(packet)
	if err != nil {
		return fmt.Errorf("asking for the cue: %w", err)
	}
	answers, err := osc.Parse(packet[:n])
	if err != nil {
		return err
	}
	if len(answers) != 1 || len(answers[0].Args) == 0 || answers[0].Args[0].Number != float64(d.presentCue()) {
		return fmt.Errorf("nave answers %v at cue %d", answers, d.presentCue())
	}
	return nil
}
