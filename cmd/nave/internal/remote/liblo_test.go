package remote

import (
	"bufio"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/nave/nave/internal/testenv"
)

// liblo runs one of liblo's senders against the client's server.
func (c *client) liblo(program string, args ...string) {
	c.t.Helper()
	host, port, _ := net.SplitHostPort(c.conn.RemoteAddr().String())
	path := testenv.Program(c.t, program, "liblo-tools")
	said, err := exec.CommandContext(c.t.Context(), path, append([]string{host, port}, args...)...).CombinedOutput()
	if err != nil {
		c.t.Fatalf("%s %v: %v\n%s", program, args, err, said)
	}
}

func TestLiblosTypes(t *testing.T) {
	c := connect(t)
	for _, step := range []struct{ send, ask, want string }{
		{"/nave/source/1/position hdi 1 2.5 -3", "/nave/source/1/position", "1 2.5 -3"},
		{"/nave/source/1/name S alto", "/nave/source/1/name", "alto"},
		{"/nave/source/1/name c x", "/nave/source/1/name", "x"},
		{"/nave/source/1/mute T", "/nave/source/1/mute", "1"},
		{"/nave/source/1/mute N", "/nave/source/1/mute", "1"},
		{"/nave/source/3/remove F", "/nave/source/count", "3"},
		{"/nave/source/3/remove m 00904000", "/nave/source/count", "3"},
		{"/nave/source/3/remove I", "/nave/source/count", "2"},
	} {
		c.liblo("oscsend", strings.Fields(step.send)...)
		c.want(step.ask, step.want)
	}
}

// oscsendfile sends lines with the same time as one bundle, which it stamps with the present.
func TestLiblosBundleActsThoughSomeOfItIsOfNoUse(t *testing.T) {
	c := connect(t)
	file := filepath.Join(t.TempDir(), "messages.txt")
	lines := "e0000000.00000000 /nave/room/rotation f 12\n" +
		"e0000000.00000000 /nave/room/gain N\n" +
		"e0000000.00000000 /nave/pause I\n" +
		"e0000000.00000000 /nave/room/gain m 00904000\n" +
		"e0000000.00000000 /nave/room/drift f 3\n"
	if err := os.WriteFile(file, []byte(lines), 0o644); err != nil {
		t.Fatal(err)
	}
	c.liblo("oscsendfile", file)
	c.want("/nave/room/rotation", "12")
	c.want("/nave/source/1/paused", "1")
	c.want("/nave/room/drift", "3")
	c.want("/nave/bundles", "0 1 0")
}

func TestOscdumpReadsTheAnswers(t *testing.T) {
	free, err := net.ListenUDP("udp", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	port := free.LocalAddr().(*net.UDPAddr).Port
	_ = free.Close()
	dump := exec.CommandContext(t.Context(), testenv.Program(t, "oscdump", "liblo-tools"), "-L", strconv.Itoa(port))
	output, err := dump.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := dump.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = dump.Wait() })
	printed := make(chan string, 1)
	go func() {
		line, _ := bufio.NewReader(output).ReadString('\n')
		printed <- line
	}()
	server, err := Listen("127.0.0.1:0", uint16(port), startHub(t))
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	conn, err := net.Dial("udp", server.Address())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	testenv.Eventually(t, "oscdump to print an answer", func() bool {
		(&client{t: t, conn: conn}).send("/adm/obj/1/aed 270 10 0.5", "/adm/obj/1/aed")
		return len(printed) > 0
	})
	if line := <-printed; !strings.HasSuffix(line, "/adm/obj/1/aed fff -90.000000 10.000000 0.500000\n") {
		t.Errorf("it prints %q", line)
	}
}
