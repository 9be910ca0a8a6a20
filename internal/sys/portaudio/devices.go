package portaudio

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/nave/nave/internal/format/finding"
	"github.com/nave/nave/internal/sys/audio"
	"github.com/nave/nave/internal/sys/dynlib"
)

// Device is a sound card as one of the system's interfaces shows it.
type Device struct {
	Name    string `json:"name"`
	API     string `json:"api"`
	Inputs  int    `json:"inputs"`
	Outputs int    `json:"outputs"`
	Rate    int    `json:"rate"`
	// Default is set for the device that its interface plays on unless told otherwise.
	Default bool `json:"default"`

	defaultInput   bool
	index, apiKind int32
	latencySeconds float64 // the shortest that it recommends
}

// Label returns a name that tells the device from the same card under another interface.
func (d Device) Label() string { return d.API + ": " + d.Name }

// Values of PaHostApiTypeId.
const (
	apiASIO      = 3
	apiCoreAudio = 5
	apiALSA      = 8
	apiJACK      = 12
	apiWASAPI    = 13
)

// rank is higher for the interfaces that have all of a card's channels and little delay.
func (d Device) rank() int {
	return slices.Index([]int32{apiWASAPI, apiASIO, apiALSA, apiCoreAudio}, d.apiKind)
}

func (d Device) channels(direction audio.Direction) int {
	if direction == audio.Capture {
		return d.Inputs
	}
	return d.Outputs
}

// Devices returns the devices that are free to be used.
func Devices() ([]Device, error) {
	lib, devices, err := start()
	if err != nil {
		return nil, err
	}
	return devices, lib.do(lib.terminate)
}

// start initialises PortAudio, which then looks for devices. The caller terminates it.
func start() (lib *library, devices []Device, err error) {
	lib, err = load()
	if err != nil {
		return nil, nil, err
	}
	if lib.alsa.lacksDevices() {
		return nil, nil, &audio.UnavailableError{Reason: "PortAudio does not start: ALSA's configuration has no device"}
	}
	err = lib.do(func() int32 {
		if code := lib.initialize(); code < 0 {
			return code
		}
		for index := range lib.deviceCount() {
			// nave is a JACK client by itself.
			if d := lib.device(index); d.apiKind != apiJACK {
				devices = append(devices, d)
			}
		}
		return 0
	})
	if err != nil {
		return nil, nil, &audio.UnavailableError{Reason: "PortAudio does not start: " + err.Error()}
	}
	return lib, devices, nil
}

func (l *library) device(index int32) Device {
	info := l.deviceInfo(index)
	api := l.hostAPIInfo(info.hostAPI)
	return Device{
		Name:           dynlib.String(info.name),
		API:            dynlib.String(api.name),
		Inputs:         int(info.inputs),
		Outputs:        int(info.outputs),
		Rate:           int(info.rate),
		Default:        api.defaultOutput == index,
		defaultInput:   api.defaultInput == index,
		index:          index,
		apiKind:        api.kind,
		latencySeconds: max(info.lowInputLatencyS, info.lowOutputLatencyS),
	}
}

func keep(devices []Device, wanted func(Device) bool) []Device {
	return slices.DeleteFunc(slices.Clone(devices), func(d Device) bool { return !wanted(d) })
}

// choose returns the device that a name or a part of one means. "" and "default" are the system's choice.
func choose(devices []Device, name string, direction audio.Direction) (Device, error) {
	able := keep(devices, func(d Device) bool { return d.channels(direction) > 0 })
	found := keep(able, func(d Device) bool { return d.Name == name || d.Label() == name })
	switch {
	case len(found) > 0:
	case name == "" || name == "default":
		found = keep(able, func(d Device) bool {
			// ASIO calls its first driver the default, whether or not that card is there.
			isDefault := d.Default && direction == audio.Playback || d.defaultInput && direction == audio.Capture
			return isDefault && d.apiKind != apiASIO
		})
	default:
		part := strings.ToLower(name)
		found = keep(able, func(d Device) bool { return strings.Contains(strings.ToLower(d.Label()), part) })
	}
	if len(found) == 0 {
		return Device{}, noSuchDevice(able, name, direction)
	}
	chosen := best(found)
	if rivals := keep(found, func(d Device) bool { return d.API == chosen.API }); len(rivals) > 1 {
		return Device{}, fmt.Errorf("the device %q could be %s", name, labels(rivals, " or "))
	}
	return chosen, nil
}

// best returns the first device of the best interface.
func best(devices []Device) Device {
	return slices.MaxFunc(devices, func(a, b Device) int { return cmp.Compare(a.rank(), b.rank()) })
}

func noSuchDevice(able []Device, name string, direction audio.Direction) error {
	reason := fmt.Sprintf("PortAudio finds no %s device", direction)
	switch {
	case name != "":
		reason += fmt.Sprintf(" named %q; it may be unplugged, or in use by another program", name)
	case len(able) > 0:
		reason = finding.NoDefaultDevice.Text(direction)
	}
	if len(able) > 0 {
		reason += ". There are " + labels(able, ", ")
	}
	return &audio.UnavailableError{Reason: reason}
}

func labels(devices []Device, separator string) string {
	var quoted []string
	for _, d := range devices {
		quoted = append(quoted, fmt.Sprintf("%q", d.Label()))
	}
	return strings.Join(quoted, separator)
}

// chooseBoth returns the devices to play on and to record from. The second has no inputs if there is none.
func chooseBoth(devices []Device, o Options) (output, input Device, err error) {
	output, err = choose(devices, o.Device, audio.Playback)
	if err != nil {
		return output, input, err
	}
	suffices := func(d Device) bool { return d.Outputs >= o.Outputs && (o.Inputs <= 1 || d.Inputs >= o.Inputs) }
	if larger := keep(devices, suffices); o.Device == "" && !suffices(output) && len(larger) > 0 {
		output = best(larger)
	}
	// One stream cannot span two interfaces.
	devices = keep(devices, func(d Device) bool { return d.API == output.API })
	switch {
	case o.InputDevice != "":
		input, err = choose(devices, o.InputDevice, audio.Capture)
	case output.Inputs > 0:
		input = output
	default:
		// CoreAudio and WASAPI may list a card's two sides apart.
		input, _ = choose(devices, o.Device, audio.Capture)
	}
	return output, input, err
}
