package ide

import (
	"slices"
	"strings"

	"neojoin/analysis/library"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/lsp/internal/markup"
)

// Signatures are the overloads of the call around the cursor.
type Signatures struct {
	Overloads []Signature
	Active    int // index into Overloads
	Argument  int // index of the argument at the cursor
}

// A Signature describes one overload.
type Signature struct {
	Label  string
	Doc    markup.Text
	Params []source.Span // byte ranges in Label
}

// SignatureHelp describes the call around offset, or returns nil.
func SignatureHelp(s *Snapshot, offset int) *Signatures {
	for _, node := range slices.Backward(ast.PathAt(s.Tree, offset)) {
		call, ok := node.(*ast.Call)
		if !ok {
			continue
		}
		if argument, inside := argumentAt(s.File, call, offset); inside {
			return signaturesOf(s, call, argument)
		}
	}
	return nil
}

// argumentAt returns the index of the argument of a call that offset is in.
func argumentAt(file *source.File, call *ast.Call, offset int) (index int, inside bool) {
	if between, ok := interior(file, call); ok && between.Touches(offset) {
		for index < len(call.Commas) && call.Commas[index].End <= offset {
			index++
		}
		return index, true
	}
	if last := len(call.Args) - 1; last >= 0 {
		between, ok := interior(file, call.Args[last])
		return last, ok && between.Touches(offset)
	}
	return 0, false
}

func signaturesOf(s *Snapshot, call *ast.Call, argument int) *Signatures {
	funcs, active := overloads(s, call, argument)
	if len(funcs) == 0 {
		return nil
	}
	help := &Signatures{Active: active, Argument: argument}
	for _, f := range funcs {
		help.Overloads = append(help.Overloads, signatureOf(f))
	}
	if funcs[active].Variadic {
		help.Argument = min(argument, len(help.Overloads[active].Params)-1)
	}
	return help
}

// overloads returns the functions that a call may mean, and which of them is
// the likeliest while the given argument is being typed.
func overloads(s *Snapshot, call *ast.Call, argument int) (funcs []*library.Func, active int) {
	found := s.Result.Symbols.Calls[call]
	for _, f := range found.Candidates {
		// Overloads that differ only in the receiver look the same to a caller.
		switch i := slices.IndexFunc(funcs, func(g *library.Func) bool { return slices.Equal(f.Labels(), g.Labels()) }); {
		case i < 0:
			funcs = append(funcs, f)
		case f == found.Chosen:
			funcs[i] = f
		}
	}
	needed := max(argument+1, len(call.Args))
	takes := func(f *library.Func) bool { return f.Variadic || len(f.Labels()) >= needed }
	if found.Chosen != nil && takes(found.Chosen) {
		return funcs, slices.Index(funcs, found.Chosen)
	}
	return funcs, max(slices.IndexFunc(funcs, takes), 0)
}

func signatureOf(f *library.Func) Signature {
	signature := Signature{Label: f.String(), Doc: funcDoc(f)}
	opening := "." + f.Name + "("
	if f.Form == library.Constructor {
		opening = "("
	}
	start := strings.Index(signature.Label, opening) + len(opening)
	for _, label := range f.Labels() {
		signature.Params = append(signature.Params, source.Span{Start: start, End: start + len(label)})
		start += len(label) + len(", ")
	}
	return signature
}
