//go:build linux

package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"

	"golang.org/x/sys/unix"

	"github.com/nave/nave/internal/dsp/simd"
)

const module = "github.com/nave/nave"

// command returns a command that is asked to stop when ctx ends, and is killed
// if it does not.
func command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 10 * time.Second
	cmd.Stderr = new(tail)
	return cmd
}

func atLevel(cmd *exec.Cmd, level simd.Level) *exec.Cmd {
	cmd.Env = append(cmd.Environ(), simd.Switch+"="+level.String())
	return cmd
}

// tail keeps the end of a program's messages. jackd can write very many.
type tail struct{ text []byte }

func (t *tail) Write(p []byte) (int, error) {
	t.text = append(t.text, p...)
	t.text = t.text[max(len(t.text)-2000, 0):]
	return len(p), nil
}

// failure explains an error of a command that has ended.
func failure(cmd *exec.Cmd, err error) error {
	return fmt.Errorf("%s: %w\n%s", filepath.Base(cmd.Path), err, lastMessages(cmd))
}

func lastMessages(cmd *exec.Cmd) string { return strings.TrimSpace(string(cmd.Stderr.(*tail).text)) }

func output(cmd *exec.Cmd) (string, error) {
	out, err := cmd.Output()
	if err != nil {
		return "", failure(cmd, err)
	}
	return string(out), nil
}

// build runs a compiler, unless the program has been built before. The name of
// the output goes between the compiler's verb and the other arguments.
func (b *bench) build(ctx context.Context, program string, verb []string, args ...string) (string, error) {
	path := filepath.Join(b.dir, program)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	_, err := output(command(ctx, verb[0], slices.Concat(verb[1:], []string{"-o", path}, args)...))
	return path, err
}

func (b *bench) buildPeer(ctx context.Context, name string, libraries ...string) (string, error) {
	source := filepath.Join("bench", "peers", name+".cc")
	return b.build(ctx, name, []string{"g++", "-O2"}, append([]string{source}, libraries...)...)
}

// askNave runs a command of nave's at the fastest level, and decodes what it prints into result.
func (b *bench) askNave(ctx context.Context, result any, args ...string) (*os.ProcessState, error) {
	cmd := atLevel(command(ctx, b.nave, append(args, "--json")...), b.levels[0])
	out, err := output(cmd)
	if err != nil {
		return nil, err
	}
	if err := json.Unmarshal([]byte(out), result); err != nil {
		return nil, fmt.Errorf("nave %s printed %q: %w", args[0], out, err)
	}
	return cmd.ProcessState, nil
}

// cpuTime returns the time that all threads of a process have run. It is the
// sum that /proc/PID/stat shows, without the rounding to 10 ms.
func cpuTime(p *os.Process) (time.Duration, error) {
	const scheduledTime = 2 // the clock's number is built as in clock_getcpuclockid
	var t unix.Timespec
	err := unix.ClockGettime(^int32(p.Pid)<<3|scheduledTime, &t)
	return time.Duration(t.Nano()), err
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(d):
		return nil
	}
}
