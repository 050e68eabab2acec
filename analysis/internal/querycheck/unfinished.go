package querycheck

import (
	"strings"

	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// muteUnfinished silences the part of a query that is still being typed: the last
// line of an open body, or the last condition of a query that lacks "create".
// The parser has reported that the query ends too early, and the rest is guesswork.
func (c *checker) muteUnfinished(node *ast.Query) {
	switch {
	case node.Body != nil:
		c.muteLastFeature(node.Body)
	case node.Source != nil && !ast.Present(node.Create):
		if last := lastCondition(node.Source); last != nil {
			c.Mute(last.Span())
		}
	}
}

func (c *checker) muteLastFeature(body *ast.Body) {
	if ast.Present(body.Close) || len(body.Features) == 0 {
		return
	}
	last := body.Features[len(body.Features)-1]
	for _, nested := range []*ast.Subquery{last.Subquery, last.Pattern} {
		if nested != nil && nested.Body != nil {
			c.muteLastFeature(nested.Body)
			return
		}
	}
	// The parser reads an unfinished list of modifiers as several features.
	lineStart := strings.LastIndexAny(c.File.Text[body.Start:last.Start], "\r\n") + 1
	c.Mute(source.Span{Start: body.Start + lineStart, End: last.End})
}

// lastCondition returns the condition, sort key or limit that the clauses end in, or nil.
func lastCondition(node *ast.Source) ast.Node {
	switch {
	case node.Limit != nil:
		return node.Limit
	case node.OrderBy != nil:
		return node.OrderBy.Keys[len(node.OrderBy.Keys)-1]
	case node.GroupBy != nil:
	case len(node.Wheres) > 0:
		return node.Wheres[len(node.Wheres)-1]
	case len(node.Joins) > 0:
		if conditions := node.Joins[len(node.Joins)-1].Conditions; len(conditions) > 0 {
			return conditions[len(conditions)-1]
		}
	}
	return nil
}
