package scene

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/nave/nave/spatial"
)

// element is an XML element with its names in lower case. A nil one is empty.
type element struct {
	name, text string
	line       int
	attributes map[string]string
	children   []*element
}

func (e *element) child(name string) *element {
	if e != nil {
		for _, c := range e.children {
			if c.name == name {
				return c
			}
		}
	}
	return nil
}

func (e *element) attribute(name string) string {
	if e == nil {
		return ""
	}
	return e.attributes[name]
}

// parseXML returns an element that holds the document's root.
func parseXML(text string) (*element, error) {
	const deepest = 32
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	open, texts := []*element{{}}, [][]byte{nil}
	for {
		line, _ := decoder.InputPos()
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return open[0], nil
		} else if err != nil {
			return nil, err
		}
		switch last := len(open) - 1; t := token.(type) {
		case xml.StartElement:
			if last == deepest {
				return nil, fmt.Errorf("line %d: elements are nested more than %d deep", line, deepest)
			}
			e := &element{name: strings.ToLower(t.Name.Local), line: line, attributes: map[string]string{}}
			for _, a := range t.Attr {
				e.attributes[strings.ToLower(a.Name.Local)] = strings.TrimSpace(a.Value)
			}
			open[last].children = append(open[last].children, e)
			open, texts = append(open, e), append(texts, nil)
		case xml.CharData:
			texts[last] = append(texts[last], t...)
		case xml.EndElement:
			open[last].text = strings.TrimSpace(string(texts[last]))
			open, texts = open[:last], texts[:last]
		}
	}
}

// ssrReader converts a scene of the SoundScape Renderer, and keeps the first error.
type ssrReader struct {
	path     string
	scene    *Scene
	warnings []string
	err      error

	listener spatial.Vec
	turnDeg  float64 // what brings the listener's nose to the front
}

func parseSSR(path, text string) (*Scene, []string, error) {
	document, err := parseXML(text)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	setup := document.child("asdf").child("scene_setup")
	if setup == nil {
		if document.child("asdf").child("reproduction_setup") != nil || document.child("speakerarray") != nil {
			return nil, nil, errLayout(path)
		}
		return nil, nil, fmt.Errorf("%s: this XML is not a SoundScape Renderer scene: it has no <asdf> with a <scene_setup>", path)
	}
	r := ssrReader{path: path, scene: Default()}
	reference := setup.child("reference")
	r.listener = r.position(reference.child("position"))
	r.turnDeg = 90 - r.attribute(reference.child("orientation"), "azimuth", 90)
	if volume := setup.child("volume"); volume != nil {
		r.set(volume, "output.gain", Number(r.number(volume, "volume", volume.text)))
	}
	for _, e := range setup.children {
		switch {
		case r.err != nil:
		case e.name == "source":
			r.readSource(e, setup.child("decay_exponent"))
		case e.name != "volume" && e.name != "reference" && e.name != "decay_exponent":
			r.warn(e, "<%s> is not used", e.name)
		}
	}
	if r.err != nil {
		return nil, nil, r.err
	}
	return r.scene, r.warnings, nil
}

func (r *ssrReader) readSource(e, exponent *element) {
	index := r.scene.AddSource(DefaultSource())
	if r.fail(e, checkSourceCount(index+1)); r.err != nil {
		return
	}
	r.set(e, "source.name", Text(cmp.Or(e.attribute("name"), e.attribute("id"))))
	r.set(e, "source.gain", Number(r.attribute(e, "volume", 0)))
	mute, err := strconv.ParseBool(strings.ToLower(cmp.Or(e.attribute("mute"), "false")))
	if err != nil {
		r.fail(e, fmt.Errorf("mute: expected true or false, not %.40q", e.attribute("mute")))
	}
	r.set(e, "source.mute", Bool(mute))
	if exponent != nil {
		r.set(exponent, "source.exponent", Number(r.number(exponent, exponent.name, exponent.text)))
	}
	r.readSignal(e, index)

	model := strings.ToLower(cmp.Or(e.attribute("model"), string(Point)))
	if e.child("position") == nil && (model != string(Plane) || e.child("orientation") == nil) {
		r.fail(e, fmt.Errorf("%s has no <position>", r.scene.SourceLabel(index)))
	}
	place := r.position(e.child("position")).Sub(r.listener).Turn(r.turnDeg)
	if orientation := e.child("orientation"); model == string(Plane) && orientation != nil {
		// The orientation is the way that the wave travels, counted from +x.
		travel := spatial.Vec{X: 1}.Turn(r.attribute(orientation, "azimuth", 0) + r.turnDeg)
		place = travel.Scale(-max(place.Len(), 1))
	}
	r.set(e, "source.position", Vector(place))
	r.set(e, "source.type", Text(model))
}

func (r *ssrReader) readSignal(e *element, index int) {
	switch file, port := e.child("file"), e.child("port"); {
	case file != nil && port != nil:
		r.fail(e, fmt.Errorf("%s has both a <file> and a <port>; keep one", r.scene.SourceLabel(index)))
	case file != nil:
		r.set(file, "source.file", Text(file.text))
		r.set(file, "source.channel", Number(r.attribute(file, "channel", 1)))
	case port != nil:
		input, err := strconv.Atoi(port.text[len(strings.TrimRight(port.text, "0123456789")):])
		if err != nil {
			input = index + 1
			r.warn(port, "the port %.60q has no number, so %s takes input %d", port.text, r.scene.SourceLabel(index), input)
		}
		r.set(port, "source.input", Number(float64(input)))
	}
}

// set changes the scene or its newest source.
func (r *ssrReader) set(e *element, key string, v Value) {
	index := len(r.scene.Sources) - 1
	err := r.scene.Set(key, index, v)
	if err != nil && strings.HasPrefix(err.Error(), "source.") {
		err = fmt.Errorf("%s: %w", r.scene.SourceLabel(index), err)
	}
	r.fail(e, err)
}

func (r *ssrReader) position(e *element) spatial.Vec {
	if e != nil && (e.attribute("x") == "" || e.attribute("y") == "") {
		r.fail(e, errors.New("a <position> needs x and y"))
	}
	return spatial.Vec{X: r.attribute(e, "x", 0), Y: r.attribute(e, "y", 0), Z: r.attribute(e, "z", 0)}
}

func (r *ssrReader) attribute(e *element, name string, fallback float64) float64 {
	if e.attribute(name) == "" {
		return fallback
	}
	return r.number(e, name, e.attribute(name))
}

// number takes a comma for a decimal point: no distance or level here has thousands.
func (r *ssrReader) number(e *element, name, text string) float64 {
	x, err := strconv.ParseFloat(strings.NewReplacer(",", ".", "−", "-").Replace(text), 64)
	if err != nil || !finite(x) {
		r.fail(e, fmt.Errorf("%s: expected a number, not %.40q", name, text))
	}
	return x
}

func (r *ssrReader) fail(e *element, err error) {
	if r.err == nil && err != nil {
		r.err = fmt.Errorf("%s:%d: %w", r.path, e.line, err)
	}
}

func (r *ssrReader) warn(e *element, format string, args ...any) {
	const most = 20
	if len(r.warnings) < most {
		r.warnings = append(r.warnings, fmt.Sprintf("%s:%d: %s", r.path, e.line, fmt.Sprintf(format, args...)))
	}
}
