package diagram

import (
	"encoding/json"
	"io"

	"neojoin/internal/base/escape"
)

// A String is text whose JSON form is safe to print on a terminal.
type String string

// MarshalJSON implements [json.Marshaler].
func (s String) MarshalJSON() ([]byte, error) { return escape.AppendJSON(nil, string(s)), nil }

// EncodeJSON writes v indented, and leaves the operators in its strings as they are.
func EncodeJSON(w io.Writer, v any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(v)
}

type jsonRule struct {
	Name  String `json:"name"`
	Query String `json:"query"`
	jsonGraph
	Assignments []String    `json:"assignments"`
	NACs        []jsonGraph `json:"nacs"`
}

type jsonGraph struct {
	Nodes      []jsonNode `json:"nodes"`
	Edges      []jsonEdge `json:"edges"`
	Conditions []String   `json:"conditions"`
}

type jsonNode struct {
	ID     String `json:"id"`
	Domain Domain `json:"domain"`
	Type   String `json:"type"`
	Action Action `json:"action"`
	Multi  bool   `json:"multi"`
}

type jsonEdge struct {
	From   String `json:"from"`
	To     String `json:"to"`
	Name   String `json:"name"`
	Action Action `json:"action"`
	Multi  bool   `json:"multi"`
}

type jsonObstacle struct {
	Name   String `json:"name"`
	Query  String `json:"query"`
	Reason String `json:"reason"`
}

type jsonLimit struct {
	Edit    String `json:"edit"`
	Subject String `json:"subject"`
	Reason  String `json:"reason"`
}

// WriteJSON writes the rules as one list, and those without a backward form as another.
func (s *Sheet) WriteJSON(w io.Writer) error {
	document := struct {
		Rules       []jsonRule     `json:"rules"`
		ForwardOnly []jsonObstacle `json:"forwardOnly,omitempty"`
		NotWritable []jsonLimit    `json:"notWritable,omitempty"`
	}{Rules: []jsonRule{}}
	for _, section := range s.Sections {
		for _, l := range section.Limits {
			document.NotWritable = append(document.NotWritable, jsonLimit{String(l.Edit), String(l.Subject), String(l.Reason)})
		}
	}
	for _, r := range s.rules() {
		name, query := String(r.Name), String(r.Query)
		if r.Obstacle != "" {
			document.ForwardOnly = append(document.ForwardOnly, jsonObstacle{name, query, String(r.Obstacle)})
			continue
		}
		document.Rules = append(document.Rules,
			jsonRule{name, query, r.json(), convert(r.Assignments, Statement.json), convert(r.NACs, Graph.json)})
	}
	return EncodeJSON(w, document)
}

func (g Graph) json() jsonGraph {
	return jsonGraph{convert(g.Nodes, (*Node).json), convert(g.Edges, Edge.json), convert(g.Conditions, Statement.json)}
}

func (n *Node) json() jsonNode {
	return jsonNode{String(n.ID), n.Domain, String(n.Type), n.Action, n.Multi}
}

func (e Edge) json() jsonEdge {
	return jsonEdge{String(e.From.ID), String(e.To.ID), String(e.Name), e.Action, e.Multi}
}

func (s Statement) json() String { return String(s.String()) }

// convert never returns nil, so that an empty list is not written as null.
func convert[T, U any](list []T, f func(T) U) []U {
	converted := make([]U, len(list))
	for i, item := range list {
		converted[i] = f(item)
	}
	return converted
}
