package discovery

import (
	"path/filepath"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
)

// A competition is between equally near files that offer the objects of a selector.
type competition struct {
	selector selector
	root     *ecore.Package
	rivals   []instance
	idle     bool // none of them holds such objects
}

// A passedOver is a file that holds objects of a selector, and has lost to one that is as near.
type passedOver struct {
	selector selector
	path     string
}

// compete takes the only rival, or leaves the choice open until the other selectors have had theirs.
func (c *Choice) compete(contest competition) {
	if len(contest.rivals) == 1 {
		c.take(contest.rivals[0], contest.root)
		return
	}
	holders := keep(contest.rivals, func(m instance) bool { return c.holds(m, contest.selector) || c.summary(m).Classes == nil })
	if len(holders) > 0 {
		contest.rivals = holders
	}
	contest.idle = len(holders) == 0
	c.open = append(c.open, contest)
}

func keep(all []instance, fits func(instance) bool) []instance {
	return slices.DeleteFunc(slices.Clone(all), func(m instance) bool { return !fits(m) })
}

// settle decides the open competitions that it can. Each decision may help with another.
func (c *Choice) settle() {
	for before := -1; before != len(c.open); {
		before = len(c.open)
		c.open = slices.DeleteFunc(c.open, func(contest competition) bool {
			winners := c.winners(contest)
			for _, m := range winners {
				c.take(m, contest.root)
			}
			for _, m := range contest.rivals {
				if winners != nil && !contest.idle && c.rootOf(m, ownMetamodels) != contest.root {
					c.passed = append(c.passed, passedOver{contest.selector, m.Path})
				}
			}
			return winners != nil
		})
	}
}

// winners returns the rivals that are one model and are preferred to all others, or nil.
func (c *Choice) winners(contest competition) []instance {
	models := c.models(contest.rivals)
	isChosen := func(m instance) bool { return c.chosen.Has(m.File) }
	for _, preferred := range []func(instance) bool{
		isChosen,
		c.linkedFromChosen(),
		func(m instance) bool {
			return slices.ContainsFunc(c.instances, func(other instance) bool { return filepath.Dir(other.Path) == filepath.Dir(m.Path) })
		},
		func(m instance) bool { return c.rootOf(m, ownMetamodels) == contest.root },
	} {
		if len(models) == 1 {
			break
		}
		if better := slices.DeleteFunc(slices.Clone(models), func(model []instance) bool { return !slices.ContainsFunc(model, preferred) }); len(better) > 0 {
			models = better
		}
	}
	switch {
	case len(models) == 1:
		return models[0]
	case contest.idle && slices.ContainsFunc(c.instances, func(m instance) bool { return c.rootOf(m, otherVersions) == contest.root }):
		return []instance{} // none has such objects, and the metamodel has its file
	case !slices.ContainsFunc(models, func(model []instance) bool { return !slices.ContainsFunc(model, isChosen) }):
		return slices.Concat(models...)
	}
	return nil
}

// linkedFromChosen returns what tells whether a chosen file links to another. It reads them only if it is asked.
func (c *Choice) linkedFromChosen() func(instance) bool {
	var targets *FileList
	return func(m instance) bool {
		if targets == nil {
			targets = &FileList{}
			for _, chosen := range c.instances {
				for _, f := range c.linksOf(chosen) {
					targets.Add(f)
				}
			}
		}
		return targets.Has(m.File)
	}
}

func (c *Choice) linksOf(m instance) []*files.File {
	var targets []*files.File
	for _, path := range c.summary(m).Links {
		if f := c.store.File(files.Abs(path)); f.IsRegular() {
			targets = append(targets, f)
		}
	}
	return targets
}

// models groups the files that link to each other, directly or through others of them.
func (c *Choice) models(all []instance) [][]instance {
	position, leader := map[any]int{}, make([]int, len(all))
	for i, m := range all {
		position[m.Identity()], leader[i] = i, i
	}
	find := func(i int) int {
		for ; leader[i] != i; i = leader[i] {
			leader[i] = leader[leader[i]]
		}
		return i
	}
	for i, m := range all {
		for _, target := range c.linksOf(m) {
			if j, ok := position[target.Identity()]; ok {
				a, b := find(i), find(j)
				leader[max(a, b)] = min(a, b)
			}
		}
	}
	groups := make([][]instance, len(all))
	for i, m := range all {
		groups[find(i)] = append(groups[find(i)], m)
	}
	return slices.DeleteFunc(groups, func(group []instance) bool { return group == nil })
}

// reportCompetitions decides each open competition for its first model, so that the advice can name all files that the query needs.
func (c *Choice) reportCompetitions() {
	var undecided []competition
	for len(c.open) > 0 {
		undecided = append(undecided, c.open[0])
		for _, m := range c.models(c.open[0].rivals)[0] {
			c.take(m, c.open[0].root)
		}
		c.open = c.open[1:]
		c.settle()
	}
	if undecided != nil {
		c.takeLinked()
	}
	for _, contest := range undecided {
		var paths []string
		var related []source.Related
		for _, m := range contest.rivals {
			paths = append(paths, m.Path)
			related = append(related, source.Related{Location: source.Location{Path: m.Path}, Message: "an instance model of " + contest.root.Name})
		}
		d := c.definition.File.Location(contest.selector.span).Diagnosticf(source.Error, CodeCompetingModels,
			"%s are equally near instance models of %s; choose one or several %s", c.enumerate(paths), contest.root, c.howToName(PathsOf(c.chosen.Files)...))
		d.Related = related
		c.report(d)
	}
}

// takeLinked takes the linked files that hold objects of a class of which the chosen ones have none.
func (c *Choice) takeLinked() {
	lacking := slices.DeleteFunc(slices.Clone(c.selectors), func(s selector) bool {
		return slices.ContainsFunc(c.instances, func(m instance) bool { return c.holds(m, s) })
	})
	reached, seen := slices.Clone(c.instances), FileList{}
	for i := 0; i < len(reached) && len(lacking) > 0; i++ {
		for _, f := range c.linksOf(reached[i]) {
			header, err := headerOf(f)
			if m := (instance{File: f, Header: header}); err == nil && seen.Add(f) && c.mayGiveRows(f) {
				reached = append(reached, m)
				if slices.ContainsFunc(lacking, func(s selector) bool { return c.holds(m, s) }) {
					c.take(m, nil)
				}
			}
		}
	}
}
