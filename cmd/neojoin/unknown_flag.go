package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neojoin/internal/base/suggest"
)

// explainUnknownFlag names the commands that have a flag which this one lacks, or else the flag that was probably meant.
func explainUnknownFlag(command *cobra.Command, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err
	}
	typed := "--" + unknown.GetSpecifiedName()
	if unknown.GetSpecifiedShortnames() != "" {
		typed = typed[1:]
	}
	if owners := commandsWith(typed, command.Root()); len(owners) > 0 {
		return fmt.Errorf("%s is no flag of this command, but of %s", typed, strings.Join(owners, ", "))
	}
	var names []string
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	return fmt.Errorf("unknown flag %s%s", typed, suggest.Hint(typed, names))
}

// commandsWith returns the commands that have a flag, which is given with its dashes.
func commandsWith(typed string, root *cobra.Command) []string {
	var owners []string
	for _, command := range append([]*cobra.Command{root}, root.Commands()...) {
		owner := "'" + command.CommandPath() + "'"
		if command == root {
			owner += " alone"
		}
		command.Flags().VisitAll(func(flag *pflag.Flag) {
			if typed == "--"+flag.Name || typed == "-"+flag.Shorthand {
				owners = append(owners, owner)
			}
		})
	}
	return owners
}
