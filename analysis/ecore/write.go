package ecore

import (
	"errors"
	"io"
)

// Write writes p as an .ecore file, in the form that EMF gives it.
func Write(w io.Writer, p *Package) error { return errors.ErrUnsupported }

// WriteDOT draws p as a class diagram for Graphviz.
func WriteDOT(w io.Writer, p *Package) error { return errors.ErrUnsupported }
