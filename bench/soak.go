//go:build linux

package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nave/nave/internal/sys/jack"
)

var soakStage = stage{sources: 32, speakers: 64}

const (
	soakPeriod = 256
	soakSpans  = 10 // of time, for each of which the memory is given
)

// soak plays a busy concert beside an idle client, which shows how many cycles
// the machine itself makes late.
func (b *bench) soak(ctx context.Context) (*table, error) {
	scene, err := b.writeSoakScene()
	if err != nil {
		return nil, err
	}
	address, err := freeUDPAddress()
	if err != nil {
		return nil, err
	}
	var (
		counts   bytes.Buffer
		process  *exec.Cmd
		idle     jack.Counts
		cues     int
		memoryMB []float64
		driveErr error
		driving  sync.WaitGroup
	)
	// The driver starts once nave has, and ends while the server is still there.
	started := func() {
		driving.Go(func() { memoryMB, cues, driveErr = drive(ctx, address, process, &idle, b.soakTime) })
	}
	cost, err := b.play(ctx, client{
		name: "nave", inputs: soakStage.sources, outputs: soakStage.speakers, period: soakPeriod, program: b.nave,
		args: []string{"live", scene, "--json", "--no-connect", "--osc", address, "--osc-reply", "0", "--http", "off"},
		prepare: func(cmd *exec.Cmd) error {
			process = atLevel(cmd, b.levels[0])
			cmd.Stdout = &counts
			return nil
		},
		playing: started,
	}, 0, b.soakTime+time.Second)
	driving.Wait()
	var p performance
	if err := errors.Join(err, driveErr); err != nil {
		return nil, err
	}
	if err := json.Unmarshal(counts.Bytes(), &p); err != nil {
		return nil, err
	}
	if said := lastMessages(process); strings.Contains(said, "warning") {
		return nil, errors.New(said)
	}

	t := &table{
		title:  fmt.Sprintf("Soak: %v", b.soakTime),
		header: []string{"Client", "Cycles", "Late", "ms of CPU per second", "Most memory in each tenth, MB"},
	}
	t.note("%d sources on %d loudspeakers at a period of %d, each moved 50 times a second over OSC, "+
		"while %d cues, one every five seconds, changed and turned the room and faded a group. "+
		"The server counted %d xruns.", soakStage.sources, soakStage.speakers, soakPeriod, cues, p.Xruns)
	t.note("The rooms were two simulated ones with facets, and %v.", b.venue)
	var peaks []string
	for part := range slices.Chunk(memoryMB, (len(memoryMB)+soakSpans-1)/soakSpans) {
		peaks = append(peaks, fmt.Sprintf("%.0f", slices.Max(part)))
	}
	t.add("nave", fmt.Sprint(p.Cycles), fmt.Sprint(p.LateCycles), figure(cost.msPerSecond), strings.Join(peaks, ", "))
	t.add("idle, beside it", fmt.Sprint(idle.Cycles.Load()), fmt.Sprint(idle.Late.Load()), "–", "–")
	return t, nil
}

func freeUDPAddress() (string, error) {
	socket, err := net.ListenPacket("udp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return socket.LocalAddr().String(), socket.Close()
}

// drive runs the idle client, moves the sources and fires cues. It returns
// nave's resident memory, second by second, and the number of cues.
func drive(
	ctx context.Context, address string, nave *exec.Cmd, idle *jack.Counts, duration time.Duration,
) (memoryMB []float64, cues int, err error) {
	if err := os.Setenv("JACK_DEFAULT_SERVER", serverName()); err != nil {
		return nil, 0, err
	}
	client, err := jack.Open("idle")
	if err != nil {
		return nil, 0, err
	}
	defer client.Close()
	conn, err := net.Dial("udp", address)
	if err != nil {
		return nil, 0, err
	}
	defer conn.Close()
	if err := client.Activate(func(_, _ [][]float32) {}, 0, idle); err != nil {
		return nil, 0, err
	}
	d := desk{conn: conn}
	tick := time.NewTicker(time.Second / stepsPerSecond)
	defer tick.Stop()
	end := time.Now().Add(duration)
	for step := 0; ctx.Err() == nil && time.Now().Before(end); step++ {
		<-tick.C
		if err := d.step(step); err != nil {
			return nil, 0, err
		}
		if step%stepsPerSecond == 0 {
			megabytes, err := residentMB(nave.Process)
			if err != nil {
				return nil, 0, err
			}
			memoryMB = append(memoryMB, megabytes)
		}
	}
	return memoryMB, d.fired, nil
}

func residentMB(p *os.Process) (float64, error) {
	statm, err := os.ReadFile(fmt.Sprintf("/proc/%d/statm", p.Pid))
	if err != nil {
		return 0, err
	}
	var totalPages, residentPages int
	_, err = fmt.Sscan(string(statm), &totalPages, &residentPages)
	return float64(residentPages*os.Getpagesize()) / 1e6, err
}
