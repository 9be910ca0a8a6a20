package remote

import (
	"net"
	"strings"
	"testing"

	"golang.org/x/net/ipv4"

	"github.com/nave/nave/cmd/nave/internal/control"
	"github.com/nave/nave/internal/testenv"
)

func TestOneMulticastMessageReachesTwoServers(t *testing.T) {
	const group = "239.255.77.1"
	var hubs []*control.Hub
	port := "0"
	for range 2 {
		hub := startHub(t)
		server, err := Listen(group+"%lo:"+port, 0, hub)
		if err != nil {
			t.Fatal(err)
		}
		defer server.Close()
		_, port, _ = net.SplitHostPort(server.conns[0].LocalAddr().String())
		if want := group + ":" + port + " (lo)"; server.Address() != want {
			t.Errorf("it listens on %s, want %s", server.Address(), want)
		}
		hubs = append(hubs, hub)
	}
	conn, err := net.ListenUDP("udp4", &net.UDPAddr{IP: net.IPv4(127, 0, 0, 1)})
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	loopback, err := net.InterfaceByName("lo")
	if err != nil {
		t.Fatal(err)
	}
	if err := ipv4.NewPacketConn(conn).SetMulticastInterface(loopback); err != nil {
		t.Fatal(err)
	}
	to, _, _ := parseGroup(group + ":" + port)
	if _, err := conn.WriteToUDP(message("/nave/room/rotation 12").Encode(), to); err != nil {
		t.Fatal(err)
	}
	for _, hub := range hubs {
		testenv.Eventually(t, "the message to act", func() bool {
			s, _ := hub.Scene()
			return s.Room.RotationDeg == 12
		})
	}
}

func TestAnUnknownInterfaceIsNamedWithThoseThereAre(t *testing.T) {
	_, _, err := openSocket("239.255.77.1%stage9:0")
	if err == nil || !strings.Contains(err.Error(), `"stage9", only lo`) {
		t.Error(err)
	}
}
