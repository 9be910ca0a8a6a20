package remote

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/scene"
)

// target is a method at one address.
type target struct {
	method
	address string
	number  int // of the source or group in the address, or 0
	// sourceID, unless it is 0, names the source whatever its number has become.
	sourceID int
}

// index returns where the target's source or group is in a scene, or noSource if it has none.
func (t target) index(s *scene.Scene) (int, error) {
	switch {
	case t.number == 0:
		return noSource, nil
	case t.perGroup && t.number > len(s.Groups):
		return 0, fmt.Errorf("there is no group %d", t.number)
	case t.perGroup:
		return t.number - 1, nil
	}
	index := s.SourceNumbered(t.number)
	if t.sourceID != 0 {
		index = s.SourceIndex(t.sourceID)
	}
	if index < 0 {
		return 0, fmt.Errorf("there is no source %d", t.number)
	}
	return index, nil
}

// splitAddress returns an address with numberMark for its number, and that number, or 0.
func splitAddress(address string) (generic string, number int) {
	const numberPart = 3 // as in /nave/source/1/gain and /adm/obj/1/gain
	parts := strings.Split(address, "/")
	if len(parts) <= numberPart+1 {
		return address, 0
	}
	number, err := strconv.Atoi(parts[numberPart])
	if err != nil || number < 1 || strconv.Itoa(number) != parts[numberPart] {
		return address, 0
	}
	parts[numberPart] = numberMark
	return strings.Join(parts, "/"), number
}

// targets returns what a message is addressed to. A pattern is matched against
// the addresses of a scene.
func (s *Server) targets(m osc.Message, current *scene.Scene) ([]target, error) {
	if slices.ContainsFunc(m.Args, func(a osc.Arg) bool { return math.IsNaN(a.Number) }) {
		return nil, errors.New("an argument is not a number")
	}
	if osc.IsPattern(m.Address) {
		return s.match(m.Address, current)
	}
	generic, number := splitAddress(m.Address)
	found, ok := s.methods[generic]
	if !ok || strings.Contains(m.Address, numberMark) {
		return nil, errors.New("there is no such address")
	}
	return []target{{method: found, address: m.Address, number: number}}, nil
}

func (s *Server) match(pattern string, current *scene.Scene) ([]target, error) {
	expression, err := osc.Compile(pattern)
	if err != nil {
		return nil, err
	}
	var matches []target
	for _, generic := range slices.Sorted(maps.Keys(s.methods)) {
		candidate := s.methods[generic]
		// A query for all that a source has must not also remove it.
		isCommand := candidate.command != nil || candidate.prepareWrite != nil
		if isCommand && path.Base(generic) != path.Base(pattern) {
			continue
		}
		if !strings.Contains(generic, numberMark) {
			if expression.MatchString(generic) {
				matches = append(matches, target{method: candidate, address: generic})
			}
			continue
		}
		for _, number := range candidate.numbersIn(current) {
			address := strings.Replace(generic, numberMark, strconv.Itoa(number), 1)
			if expression.MatchString(address) {
				matches = append(matches, target{method: candidate, address: address, number: number})
			}
		}
	}
	if len(matches) == 0 {
		return nil, errors.New("it matches no address")
	}
	return matches, nil
}

// numbersIn returns the numbers that a method's address can have, in the order in which they act.
func (m method) numbersIn(s *scene.Scene) (list []int) {
	if m.perGroup {
		for i := range s.Groups {
			list = append(list, i+1)
		}
		return list
	}
	for i := range s.Sources {
		list = append(list, s.SourceNumber(i))
	}
	if m.removesSource {
		slices.Reverse(list) // the last goes first, so the rest keep their numbers
	}
	return list
}
