package main

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"neojoin"
	"neojoin/internal/base/suggest"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/discovery"
	"neojoin/runtime"
)

// settingsFlags are the flags that say where models are and how much a run may take.
type settingsFlags struct {
	metamodels, instances        pathList
	parameters                   parameterMap
	portable, strict, subclasses optionalBool
	strictByDefault              bool
	maxObjects, maxValueSize     limit
}

func (s *settingsFlags) addTo(command *cobra.Command) {
	flags := command.Flags()
	flags.VarP(&s.metamodels, "meta-model-path", "m", `folders, .ecore files and .jar archives with the metamodels, separated by ";"`)
	flags.VarP(&s.instances, "instance-model-path", "i", `folders and files with the instance models, separated by ";"`)
	flags.VarP(&s.parameters, "parameters", "p", "values for the query's parameters")
	flags.VarPF(&s.portable, "portable", "", "refuse what the Java implementation does not know").NoOptDefVal = "true"
	flags.VarPF(&s.strict, "strict", "", "make every flaw in a model an error, not only one that the query reads; the default of check").NoOptDefVal = "true"
	flags.VarPF(&s.subclasses, "subclasses", "", `read every "from" and "join" as if it had "extends"`).NoOptDefVal = "true"
	completeFlag(command, "parameters", cobra.NoFileCompletions)
}

// addLimitsTo adds the flags of a command that computes a view.
func (s *settingsFlags) addLimitsTo(command *cobra.Command) {
	s.maxObjects, s.maxValueSize = runtime.DefaultMaxObjects, runtime.DefaultMaxValueSize
	command.Flags().Var(&s.maxObjects, "max-objects", "refuse a view of more objects")
	command.Flags().Var(&s.maxValueSize, "max-value-size", "refuse a computed value of more elements")
	completeFlag(command, "max-objects", cobra.NoFileCompletions)
	completeFlag(command, "max-value-size", cobra.NoFileCompletions)
}

// of returns the settings for the query at an absolute path.
func (s *settingsFlags) of(query string) config.Settings {
	return discovery.FromWorkingFolder(query, config.Settings{
		Metamodels: s.metamodels, Instances: s.instances, Parameters: s.parameters, Portable: s.portable.value,
		Strict: s.strict.value, StrictByDefault: s.strictByDefault, Subclasses: s.subclasses.value,
		MaxObjects: int(s.maxObjects), MaxValueSize: int(s.maxValueSize),
	})
}

func (s *settingsFlags) options() neojoin.Options {
	return neojoin.Options{
		Metamodels: s.metamodels, Instances: s.instances, Parameters: s.parameters,
		Portable: s.portable.value, Strict: s.strict.value, Subclasses: s.subclasses.value, MaxObjects: int(s.maxObjects), MaxValueSize: int(s.maxValueSize),
	}
}

// A pathList is a flag that may be repeated. Commas are part of its paths.
type pathList []string

func (l *pathList) Type() string   { return "PATH" }
func (l *pathList) String() string { return strings.Join(*l, ";") }

func (l *pathList) Set(text string) error {
	// Passing over an empty path, as from an unset variable, would leave the choice to discovery.
	if strings.Trim(text, "; ") == "" {
		return errors.New("the path is empty")
	}
	*l = append(*l, text)
	return nil
}

type parameterMap map[string]string

func (m *parameterMap) Type() string   { return "a=1,b=x" }
func (m *parameterMap) String() string { return "" }

func (m *parameterMap) Set(text string) error {
	values, err := config.ParseParameters(text)
	if *m == nil {
		*m = parameterMap{}
	}
	maps.Copy(*m, values)
	return err
}

// An optionalBool tells false from a flag that is not given.
type optionalBool struct{ value *bool }

func (b *optionalBool) Type() string     { return "bool" }
func (b *optionalBool) IsBoolFlag() bool { return true }
func (b *optionalBool) String() string   { return strconv.FormatBool(b.value != nil && *b.value) }

func (b *optionalBool) Set(text string) error {
	value, err := strconv.ParseBool(text)
	if err != nil {
		return errors.New("write true or false")
	}
	b.value = &value
	return nil
}

// A limit is a positive number that fits an object's ID.
type limit int

func (l *limit) Type() string   { return "N" }
func (l *limit) String() string { return strconv.Itoa(int(*l)) }

func (l *limit) Set(text string) error {
	n, err := strconv.ParseInt(strings.ReplaceAll(text, "_", ""), 10, 32)
	if err != nil || n < 1 {
		return errors.New("write a whole number from 1 to 2147483647")
	}
	*l = limit(n)
	return nil
}

// A choice is a flag with a few possible values, of which the first is the default.
type choice struct {
	options []string
	value   string
	given   bool
}

func newChoice(options ...string) *choice { return &choice{options: options, value: options[0]} }

func (c *choice) Type() string   { return strings.Join(c.options, "|") }
func (c *choice) String() string { return c.value }

func (c *choice) Set(text string) error {
	if !slices.Contains(c.options, text) {
		return fmt.Errorf("choose one of %s%s", strings.Join(c.options, ", "), suggest.Hint(text, c.options))
	}
	c.value, c.given = text, true
	return nil
}

func (c *choice) addTo(command *cobra.Command, flags *pflag.FlagSet, name, usage string) {
	flags.Var(c, name, usage)
	completeFlag(command, name, cobra.FixedCompletions(c.options, cobra.ShellCompDirectiveNoFileComp))
}

func completeFlag(command *cobra.Command, name string, complete cobra.CompletionFunc) {
	if err := command.RegisterFlagCompletionFunc(name, complete); err != nil {
		panic(err) // the flag is misspelt in our code
	}
}

func completeQueries(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"nj"}, cobra.ShellCompDirectiveFilterFileExt
}

func oneQuery(command *cobra.Command, args []string) error {
	flags := command.Flags()
	switch {
	case len(args) == 0:
		return errors.New("name a query: a .nj file")
	case len(args) > 1 && (flags.Changed("meta-model-path") || flags.Changed("instance-model-path")):
		return fmt.Errorf(`name one query, not %d: %s; for several models repeat -m or -i, or write "a;b"`, len(args), strings.Join(args, " "))
	case len(args) > 1:
		return fmt.Errorf("name one query, not %d: %s", len(args), strings.Join(args, " "))
	case isFolder(args[0]):
		return fmt.Errorf("%s is a folder; name one of its .nj files", args[0])
	}
	return nil
}

func someQueries(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New(`name queries or folders; "." is the current folder`)
	}
	return nil
}
