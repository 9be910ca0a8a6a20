package remote

import (
	"github.com/nave/nave/internal/format/osc"
	"github.com/nave/nave/scene"
)

// addGroupMethods adds each group's parameters. Groups are numbered by their place in the scene.
func addGroupMethods(methods map[string]method) {
	for _, p := range scene.GroupParams() {
		generic, _ := splitAddress(p.Address(0))
		methods[generic] = paramMethod(p)
	}
	methods["/nave/group/count"] = method{get: func(s *scene.Scene, _ int) []osc.Arg {
		return []osc.Arg{osc.Int(len(s.Groups))}
	}}
}
