package remote

import (
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/ipv4"
	"golang.org/x/net/ipv6"
)

// openSockets is openSocket, but takes either loopback address for both, IPv4 first: a sender
// that is told "localhost" may use either. A computer that lacks the other goes without.
func openSockets(address string) (conns []*net.UDPConn, bound string, err error) {
	conn, bound, err := openSocket(address)
	if err != nil {
		return nil, "", err
	}
	local := conn.LocalAddr().(*net.UDPAddr)
	other, place := net.IPv6loopback, 1
	if ipv4Loopback := net.IPv4(127, 0, 0, 1); local.IP.Equal(net.IPv6loopback) {
		other, place = ipv4Loopback, 0
	} else if !local.IP.Equal(ipv4Loopback) {
		return []*net.UDPConn{conn}, bound, nil
	}
	conns = []*net.UDPConn{conn}
	if second, err := net.ListenUDP("udp", &net.UDPAddr{IP: other, Port: local.Port}); err == nil {
		conns = slices.Insert(conns, place, second)
	}
	return conns, bound, nil
}

// openSocket listens on an address, and returns that with the port that it got.
//
// A multicast group may name its interface after a percent sign, as in 239.255.0.1%eth0:4001.
// Its socket also takes what is sent to the computer's own addresses on that port.
func openSocket(address string) (conn *net.UDPConn, bound string, err error) {
	if group, name, ok := parseGroup(address); ok {
		return openGroup(group, name)
	}
	local, err := net.ResolveUDPAddr("udp", address)
	if err != nil {
		return nil, "", err
	}
	conn, err = net.ListenUDP("udp", local)
	if err != nil {
		return nil, "", err
	}
	return conn, conn.LocalAddr().String(), nil
}

// parseGroup reports whether an address is a multicast group and a port.
func parseGroup(address string) (group *net.UDPAddr, interfaceName string, ok bool) {
	host, portText, err := net.SplitHostPort(address)
	if err != nil {
		return nil, "", false
	}
	host, interfaceName, _ = strings.Cut(host, "%")
	ip := net.ParseIP(host)
	port, err := strconv.ParseUint(portText, 10, 16)
	return &net.UDPAddr{IP: ip, Port: int(port)}, interfaceName, err == nil && ip.IsMulticast()
}

// openGroup joins a group on every interface, unless one is named. The system's own
// choice would be that of the default route, which is seldom the stage's network.
func openGroup(group *net.UDPAddr, interfaceName string) (conn *net.UDPConn, bound string, err error) {
	interfaces, err := groupInterfaces(interfaceName)
	if err != nil {
		return nil, "", err
	}
	var joined []string
	for _, candidate := range interfaces {
		switch {
		case conn == nil:
			conn, err = net.ListenMulticastUDP("udp", &candidate, group)
		case group.IP.To4() != nil:
			err = ipv4.NewPacketConn(conn).JoinGroup(&candidate, group)
		default:
			err = ipv6.NewPacketConn(conn).JoinGroup(&candidate, group)
		}
		if err == nil {
			joined = append(joined, candidate.Name)
		}
	}
	if conn == nil {
		return nil, "", err
	}
	group.Port = conn.LocalAddr().(*net.UDPAddr).Port
	return conn, fmt.Sprintf("%v (%s)", group, strings.Join(joined, ", ")), nil
}

// groupInterfaces returns the interface of a name, or for "" all that can take multicast.
func groupInterfaces(name string) ([]net.Interface, error) {
	all, err := net.Interfaces()
	if err != nil {
		return nil, err
	}
	var usable []net.Interface
	var names []string
	for _, candidate := range all {
		if candidate.Name == name {
			return []net.Interface{candidate}, nil
		}
		names = append(names, candidate.Name)
		if candidate.Flags&net.FlagUp != 0 && candidate.Flags&(net.FlagMulticast|net.FlagLoopback) != 0 {
			usable = append(usable, candidate)
		}
	}
	if name != "" {
		return nil, fmt.Errorf("there is no network interface %q, only %s", name, strings.Join(names, ", "))
	}
	if len(usable) == 0 {
		return nil, errors.New("no network interface that takes multicast is up")
	}
	return usable, nil
}
