package cli

import (
	"github.com/spf13/cobra"

	"github.com/nullcline/nullcline/internal/subject/scene"
	"github.com/nullcline/nullcline/presets"
)

func (a *app) listCommand() *cobra.Command {
	command := &cobra.Command{Use: "list", Short: "List the models and their presets", Args: cobra.NoArgs}
	a.addJSONFlag(command)
	command.RunE = func(*cobra.Command, []string) error {
		names := presets.Names()
		if a.visit != nil {
			names = a.catalog.Names()
		}
		var scenes []scene.Scene
		for _, name := range names {
			s, err := a.catalog.Open(name)
			if err != nil {
				a.say("warning: " + err.Error())
				continue
			}
			scenes = append(scenes, s)
		}
		return failed(a.report().Models(scenes))
	}
	return command
}
