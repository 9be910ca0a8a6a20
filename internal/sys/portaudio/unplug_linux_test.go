package portaudio

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/portaudio/alsatest"
	"github.com/nave/nave/internal/testenv"
)

// inChild reports whether this is the process that may open PortAudio. If not, it
// prepares a card, and runs the test again in a process whose C libraries see it.
func inChild(t *testing.T, prepare func(*alsatest.Card)) bool {
	const variable = "NAVE_TEST_CHILD"
	if os.Getenv(variable) != "" {
		return true
	}
	prepare(alsatest.Start(t))
	t.Setenv(variable, "1")
	if output, err := exec.Command(os.Args[0], "-test.run=^"+t.Name()+"$").CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
	return false
}

func TestACardThatIsUnpluggedWhilePlayingIsGone(t *testing.T) {
	if !inChild(t, func(*alsatest.Card) {}) {
		return
	}
	c, err := Open("nave", Options{Device: "tape"})
	if err != nil {
		t.Fatal(err)
	}
	defer c.Close()
	var counts audio.Counts
	if err := c.Activate(audio.Silence, 0, &counts); err != nil {
		t.Fatal(err)
	}
	testenv.Eventually(t, "the card to play", func() bool { return counts.Cycles.Load() > 20 })
	if c.Gone() {
		t.Fatal("a card that plays is gone")
	}
	// The card is a file, so every write to it now fails.
	var limit syscall.Rlimit
	if err := syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit); err != nil {
		t.Fatal(err)
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Max: limit.Max}); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit) }()
	testenv.Eventually(t, "the card to be gone", c.Gone)
	testenv.Eventually(t, "the audio thread to end", func() bool {
		select {
		case <-c.stream.done:
			return true
		default:
			return false
		}
	})
}

func TestACardThatStaysUnpluggedIsUnavailable(t *testing.T) {
	if !inChild(t, (*alsatest.Card).Remove) {
		return
	}
	var unavailable *audio.UnavailableError
	if _, err := Open("nave", Options{Device: "tape"}); !errors.As(err, &unavailable) {
		t.Errorf("got %v", err)
	}
}
