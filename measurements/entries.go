package measurements

import (
	"slices"

	"github.com/nave/nave/spatial"
)

const (
	openAIR = "OpenAIR, AudioLab, University of York, www.openairlib.net"
	// Other projects record CC BY 4.0, and older OpenAIR pages said share-alike.
	openAIRLicence = "CC BY 4.0 or CC BY-SA; treat it as share-alike"

	roomAcousticSim  = "shyamal10/RoomAcousticSim/3152109f5a9f5cd4a2fd42e17732706c06745764/assets/"
	openAIRConvolver = "op642/OpenAIR-Convolver/fe3d1fb19a30f98be423c9c6cba952b117675a73/Assets/Audio/IR/"
)

// Catalogue returns the rooms that can be fetched.
func Catalogue() []Entry { return slices.Clone(entries) }

// A volume in a comment is a reported one, to which guessed proportions are scaled.
var entries = []Entry{
	{
		Name: "heslington", Title: "Heslington Church",
		DecayS:  1.8,
		Credit:  "Marc Ciufo Green, Michael Lovedee-Turner, Yuchen Gong; " + openAIR,
		Licence: openAIRLicence,
		// From the floor plan and 2000 m³. This seat faces along the longer side.
		Size: spatial.Vec{X: 14.8, Y: 19, Z: 7.1}, SizeEstimated: true,
		DistanceM: 4.5,
		folder:    roomAcousticSim + "heslington-church-vaa-group-2/b-format/",
		files: []file{
			{
				"impulseresponseheslingtonchurch-001.wav", 3456736,
				"6bc47d0b59ebac3156feb265ba0b5aafb2df56caadfdb9541876f2608e34900a",
			},
		},
	},
	{
		Name: "st-albans", Title: "Lady Chapel, St Albans Cathedral",
		DecayS:  2.5,
		Credit:  "Marcin Gorzel, Gavin Kearney, Aglaia Foteinou, Sorrel Hoare, Simon Shelley; " + openAIR,
		Licence: openAIRLicence,
		Size:    spatial.Vec{X: 9, Y: 18, Z: 12}, SizeEstimated: true,
		DistanceEstimated: true,
		folder:            roomAcousticSim + "lady-chapel-st-albans-cathedral/b-format/",
		files: []file{
			{
				"stalbans_a_wxyz.wav", 3175244,
				"fb80483d70473109cd687498bbd1ab69e5ab267935bf2a23461d908ca59b5435",
			},
		},
	},
	{
		Name: "york-minster", Title: "York Minster",
		DecayS:  8,
		Credit:  "Damian T. Murphy; " + openAIR,
		Licence: openAIRLicence,
		Size:    spatial.Vec{X: 32, Y: 150, Z: 29}, SizeEstimated: true,
		DistanceM: 23.69,
		folder:    "EnvelopSound/EnvelopForLive/47941035aa5b356790b9194fa4ca3e1fd8b8dd26/media/ir/",
		files: []file{
			{
				"1OA_York_Minster_1.wav", 960044,
				"4dc8448d20efb2febefde5ff7b57b4cb63deb57a44a1e1b96ff9d6985226a80b",
			},
			{
				"1OA_York_Minster_2.wav", 960154,
				"7ce8a8be13b92b4d612c43a733f9deb1fdfdf659e7b30d14348badb1c078f69b",
			},
			{
				"1OA_York_Minster_3.wav", 960044,
				"d8dc3d87cf353391632c6935999e5ef4412b004794c6c99aa12f576b7e29c3f6",
			},
			{
				"1OA_York_Minster_4.wav", 960154,
				"a37e6ec8db551ae8eff2c149a56e09301135c047b364e918e36a2afda1d39c28",
			},
		},
		// The loudspeaker stood along the nave, and these files have it on the left.
		turnDeg: -90,
	},
	{
		Name: "st-patricks", Title: "St Patrick's Church, Patrington",
		DecayS:  1.9,
		Credit:  openAIR,
		Licence: openAIRLicence,
		// 8000 m³
		Size: spatial.Vec{X: 16, Y: 42, Z: 12}, SizeEstimated: true,
		DistanceM: 18.5, DistanceEstimated: true,
		folder: openAIRConvolver,
		files: []file{
			{
				"st_Patricks_church_s1r1.wav", 2880736,
				"aff771de0e2fc76f751a97e8015d228078af8b16bf8cb1c2b026c54505d3ba1a",
			},
		},
	},
	{
		Name: "st-andrews", Title: "St Andrew's Church, Lyddington",
		DecayS:  1.4,
		Credit:  openAIR,
		Licence: openAIRLicence,
		// 2600 m³
		Size: spatial.Vec{X: 12, Y: 27, Z: 8}, SizeEstimated: true,
		DistanceM: 11.5, DistanceEstimated: true,
		folder: openAIRConvolver,
		files: []file{
			{
				"St_Andrews_church_000_bformat_48k.wav", 1152120,
				"8da3f2af4fc669b484e25076ca8e14a1e5beede8cdf7c5a938b1e09022608c90",
			},
		},
	},
	{
		Name: "st-margarets", Title: "St Margaret's Church, York (National Centre for Early Music)",
		DecayS:  1.3,
		Credit:  "Jack Hallybone; " + openAIR,
		Licence: "CC BY 4.0",
		// 1500 m³
		Size: spatial.Vec{X: 11, Y: 19, Z: 7.2}, SizeEstimated: true,
		DistanceEstimated: true,
		folder:            "rerdavies/ToobAmp/e1c7b03395afc3ba39d60c1b2b59ccb73f802828/impulseFiles/reverb/",
		files: []file{
			{
				"St. Margaret's Church.wav", 1411302,
				"440ba242479fb1f99a52d96b8948a20476d00512d02a0fc6cdb2bc8f64e84e7c",
			},
		},
	},
	{
		Name: "central-hall", Title: "Central Hall, University of York",
		DecayS:  1.1,
		Credit:  openAIR,
		Licence: openAIRLicence,
		// 8000 m³
		Size: spatial.Vec{X: 30, Y: 27, Z: 10}, SizeEstimated: true,
		DistanceEstimated: true,
		folder:            openAIRConvolver,
		files: []file{
			{
				"Central_Hall_ir_row_3c_centre_front_bformat.wav", 1440520,
				"4fa4d6584afa6477149e403c3cfb97e2b74e2a9454a3be621d6978b2abe033ec",
			},
		},
	},
	{
		Name: "terrys-typing-room", Title: "Terry's Typing Room, York",
		DecayS:  2.9,
		Credit:  openAIR,
		Licence: openAIRLicence,
		// 3500 m³
		Size: spatial.Vec{X: 15, Y: 39, Z: 6}, SizeEstimated: true,
		DistanceM: 8.9, DistanceEstimated: true,
		folder: openAIRConvolver,
		files: []file{
			{
				"terrys_typing_b_format.wav", 3340920,
				"507c939f39f7398d0bcfd5414a9664d536d7385a8bb95a4469b85141cbe5a2f6",
			},
		},
	},
	{
		Name: "dixon-studio", Title: "Dixon Studio Theatre, University of York",
		DecayS:  1.1,
		Credit:  "Ben Lavin, Darren Robinson, Ya-Hsin Chou; " + openAIR,
		Licence: openAIRLicence,
		// 908 m³
		Size: spatial.Vec{X: 12, Y: 14, Z: 5.4}, SizeEstimated: true,
		DistanceM: 6.4, DistanceEstimated: true,
		folder: openAIRConvolver,
		files: []file{
			{
				"Dixon_studio-Theatre_r1_rir_bformat.wav", 1728736,
				"e64054374c55c7b5ca1657723ddb4d00c5903f4c164f0e678dd13e12fea14bad",
			},
		},
	},
}
