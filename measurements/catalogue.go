package measurements

import (
	"fmt"
	"strings"

	"github.com/nave/nave/spatial"
)

// Entry describes a measured room that can be fetched. It holds no audio.
type Entry struct {
	Name, Title     string
	Credit, Licence string
	// Size is width, depth and height. None was published with these recordings.
	Size          spatial.Vec
	SizeEstimated bool
	// DistanceM is the way from the measuring loudspeaker, or 0 if it is not known.
	DistanceM float64

	folder  string // of the public copy: repository, commit and path
	files   []file
	turnDeg float64
}

type file struct {
	name   string
	bytes  int64
	sha256 string
}

const (
	openAIR = "; OpenAIR, AudioLab, University of York, www.openairlib.net"
	// Other projects record CC BY 4.0, and older OpenAIR pages said share-alike.
	openAIRLicence = "CC BY 4.0 or CC BY-SA; treat it as share-alike"

	roomAcousticSim = "shyamal10/RoomAcousticSim/3152109f5a9f5cd4a2fd42e17732706c06745764/assets/"
)

// Catalogue returns the rooms that can be fetched.
func Catalogue() []Entry {
	return []Entry{{
		Name: "heslington", Title: "Heslington Church",
		Credit: "Marc Ciufo Green, Michael Lovedee-Turner, Yuchen Gong" + openAIR, Licence: openAIRLicence,
		Size: spatial.Vec{X: 12, Y: 20, Z: 8.3}, SizeEstimated: true, DistanceM: 4.5,
		folder: roomAcousticSim + "heslington-church-vaa-group-2/b-format/",
		files: []file{
			{"impulseresponseheslingtonchurch-001.wav", 3456736, "6bc47d0b59ebac3156feb265ba0b5aafb2df56caadfdb9541876f2608e34900a"},
		},
	}, {
		Name: "st-albans", Title: "Lady Chapel, St Albans Cathedral",
		Credit: "Marcin Gorzel, Gavin Kearney, Aglaia Foteinou, Sorrel Hoare, Simon Shelley" + openAIR, Licence: openAIRLicence,
		Size: spatial.Vec{X: 9, Y: 18, Z: 12}, SizeEstimated: true,
		folder: roomAcousticSim + "lady-chapel-st-albans-cathedral/b-format/",
		files: []file{
			{"stalbans_a_wxyz.wav", 3175244, "fb80483d70473109cd687498bbd1ab69e5ab267935bf2a23461d908ca59b5435"},
		},
	}, {
		Name: "york-minster", Title: "York Minster",
		Credit: "Damian T. Murphy" + openAIR, Licence: openAIRLicence,
		Size: spatial.Vec{X: 32, Y: 150, Z: 29}, SizeEstimated: true, DistanceM: 23.69,
		folder: "EnvelopSound/EnvelopForLive/47941035aa5b356790b9194fa4ca3e1fd8b8dd26/media/ir/",
		files: []file{
			{"1OA_York_Minster_1.wav", 960044, "4dc8448d20efb2febefde5ff7b57b4cb63deb57a44a1e1b96ff9d6985226a80b"},
			{"1OA_York_Minster_2.wav", 960154, "7ce8a8be13b92b4d612c43a733f9deb1fdfdf659e7b30d14348badb1c078f69b"},
			{"1OA_York_Minster_3.wav", 960044, "d8dc3d87cf353391632c6935999e5ef4412b004794c6c99aa12f576b7e29c3f6"},
			{"1OA_York_Minster_4.wav", 960154, "a37e6ec8db551ae8eff2c149a56e09301135c047b364e918e36a2afda1d39c28"},
		},
		// The loudspeaker stood along the nave, and these files have it on the left.
		turnDeg: -90,
	}}
}

// Lookup returns the catalogue's entry of that name.
func Lookup(name string) (Entry, error) {
	var names []string
	for _, entry := range Catalogue() {
		if strings.EqualFold(entry.Name, name) {
			return entry, nil
		}
		names = append(names, entry.Name)
	}
	return Entry{}, fmt.Errorf("the catalogue has no room %q; it has %s", name, strings.Join(names, ", "))
}

// Bytes returns the size of the download.
func (e Entry) Bytes() (sum int64) {
	for _, f := range e.files {
		sum += f.bytes
	}
	return sum
}
