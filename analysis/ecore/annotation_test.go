package ecore_test

import (
	"fmt"
	"slices"
	"testing"

	"neojoin/analysis/ecore"
)

const notStored = `derived="true" transient="true" volatile="true" `

func annotation(source, attributes string, details ...string) string {
	text := fmt.Sprintf(`<eAnnotations source=%q %s>`, source, attributes)
	for pair := range slices.Chunk(details, 2) {
		text += fmt.Sprintf(`<details key=%q value=%q/>`, pair[0], pair[1])
	}
	return text + "</eAnnotations>"
}

func TestWhatNeedsADefinition(t *testing.T) {
	const nodes = `eType="#//Node" upperBound="-1" `
	subsets := func(whole string) string { return annotation("subsets", `references="#//Node/`+whole+`"`) }
	r := mustLoad(t, "a.ecore", pkg("a", class("Node", "",
		reference("owned", notStored+nodes, annotation("union", "")),
		reference("leaves", nodes+`containment="true" eOpposite="#//Node/parent"`, subsets("owned")),
		reference("parent", notStored+`eType="#//Node" eOpposite="#//Node/leaves"`),
		reference("uses", nodes+`eOpposite="#//Node/usedBy"`, subsets("related")),
		reference("usedBy", notStored+nodes+`eOpposite="#//Node/uses"`),
		reference("related", notStored+nodes, annotation("union", "")),
		reference("similar", notStored+nodes, subsets("related")),
		attribute("label", notStored+`eType="`+eString+`"`,
			annotation("http://www.eclipse.org/emf/2002/Ecore/OCL/Pivot", "", "derivation", "name.toUpper()")),
		attribute("saved", `derived="true" eType="`+eString+`"`),
	)))
	node := r.Package("urn:a").Class("Node")
	var needy []string
	for _, f := range node.Features {
		if f.NeedsDefinition() {
			needy = append(needy, f.Name)
		}
	}
	if want := []string{"related", "similar", "label"}; !slices.Equal(needy, want) {
		t.Errorf("%v need a definition, want %v", needy, want)
	}
	if parts := node.Parts(node.Feature("owned")); len(parts) != 1 || parts[0].Name != "leaves" {
		t.Errorf("the parts of the union are %v", parts)
	}
	if ocl := node.Feature("label").OCL; ocl != "name.toUpper()" {
		t.Errorf("the OCL is %q", ocl)
	}
}

func TestBaseOfSchemaType(t *testing.T) {
	restriction := func(name, base string) string {
		return fmt.Sprintf(`<eClassifiers xsi:type="ecore:EDataType" name=%q instanceClassName="java.lang.String">%s</eClassifiers>`,
			name, annotation(ecore.ExtendedMetaData, "", "baseType", base))
	}
	a := mustLoad(t, "a.ecore", pkg("a",
		restriction("Code", ecore.XMLTypeURI+"#token"), restriction("Short", "Code"), restriction("Loop", "Loop"))).Package("urn:a")
	if a.DataType("Short").Base != a.DataType("Code") || a.DataType("Code").Base != ecore.XMLType.DataType("Token") || a.DataType("Loop").Base != nil {
		t.Errorf("the bases are %v, %v and %v", a.DataType("Short").Base, a.DataType("Code").Base, a.DataType("Loop").Base)
	}
}

func TestPackageInsideAModel(t *testing.T) {
	r := mustLoad(t, "a.ecore", `<uml:Profile xmlns:uml="urn:uml" `+namespaces+`><eAnnotations>
		<contents xmi:type="ecore:EPackage" xmi:id="_p" name="p" nsURI="urn:p"><eClassifiers xmi:type="ecore:EClass" name="Tag"/></contents>
	</eAnnotations></uml:Profile>`)
	if p := r.Package("urn:p"); p == nil || p.Class("Tag") == nil {
		t.Errorf("got the package %v", p)
	}
}
