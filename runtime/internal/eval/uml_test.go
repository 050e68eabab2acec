package eval_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/grammar"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/testenv"
	"neojoin/runtime/internal/eval"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

const umlURI = "http://www.eclipse.org/uml2/5.0.0/UML"

// umlDerivations returns the shipped definitions, by a query that reads every derived feature.
func umlDerivations(registry *ecore.Registry) viewdef.Derivations {
	text := `export v to "urn:v" import "` + umlURI + `"`
	for _, c := range registry.Package(umlURI).Classes() {
		for _, f := range c.Features {
			if f.NeedsDefinition() {
				text += fmt.Sprintf("\nfrom extends %s o create %[1]s%s { text := String.valueOf(o.^%[2]s) }", c, f.Name)
			}
		}
	}
	file := source.NewFile("uml.nj", text)
	tree, _ := grammar.Parse(file)
	return analysis.Check(file, tree, analysis.Config{Metamodels: registry}).Definition.Derivations
}

func TestCommonUMLFeaturesAreComputed(t *testing.T) {
	registry, _ := ecoretest.Load(testenv.Shared(t, "corpus", "tools", "uml", "uml2", "plugins"))
	all := umlDerivations(registry)
	for _, name := range strings.Fields(`NamedElement.qualifiedName NamedElement.namespace Type.package Property.class Classifier.general
		Class.superClass Property.lower Property.upper Property.isComposite Property.opposite Association.endType Package.ownedType
		Package.nestedPackage Package.nestingPackage Package.ownedStereotype Operation.type Operation.lower Operation.upper Operation.isOrdered
		Operation.isUnique Parameter.operation Class.part Class.ownedPort Activity.node Activity.group ActivityNode.activity State.isSimple
		State.isComposite State.isOrthogonal State.isSubmachineState Element.owner Element.ownedElement Namespace.ownedMember Classifier.attribute`) {
		className, featureName, _ := strings.Cut(name, ".")
		class := registry.Package(umlURI).Class(className)
		if f := class.Feature(featureName); f.NeedsDefinition() && all.For(class, f) == nil {
			t.Errorf("%s is not computed", name)
		}
	}
}

// TestUMLAgreesWithEclipse compares every derived feature that we compute with what Eclipse UML2 gives.
func TestUMLAgreesWithEclipse(t *testing.T) {
	corpus := testenv.Shared(t, "corpus", "tools", "uml")
	jars := os.Getenv("NEOJOIN_UML2_JARS")
	if jars == "" {
		testenv.Missing(t, "Eclipse UML2 in the folder $NEOJOIN_UML2_JARS")
	}
	resources := filepath.Join(corpus, "uml2", "plugins", "org.eclipse.uml2.uml.resources")
	registry, _ := ecoretest.Load(filepath.Join(corpus, "uml2", "plugins"))
	derivations := umlDerivations(registry)
	cfg := xmi.Config{Metamodels: registry, Lenient: true, Resolver: files.Resolver{
		Bundles: func() []*files.Bundle { return []*files.Bundle{files.ReadBundle(resources, nil)} },
	}}
	own, _ := filepath.Abs(filepath.Join("testdata", "behaviour.uml"))
	for _, path := range []string{
		own,
		filepath.Join(corpus, "Vitruv-CaseStudies/umljava/src/test/resources/synthetic/model1.uml"),
		filepath.Join(corpus, "Vitruv-CaseStudies/umljava/src/test/resources/suresh519/uml/MyProject.uml"),
		filepath.Join(resources, "profiles/Ecore.profile.uml"),
		filepath.Join(resources, "metamodels/UML.metamodel.uml"),
	} {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			classPath := filepath.Join(jars, "*") + ":/usr/share/java/eclipse-emf-common.jar:/usr/share/java/eclipse-emf-ecore.jar:/usr/share/java/eclipse-emf-ecore-xmi.jar"
			java := exec.Command(testenv.Tool(t, "java"), "-cp", classPath, filepath.Join("testdata", "Derived.java"), resources, path)
			java.Stderr = os.Stderr
			theirs, err := java.Output()
			m, diagnostics, _ := xmi.Read(t.Context(), cfg, path)
			if err != nil || m == nil {
				t.Fatal(err, diagnostics)
			}
			compareDerived(t, m, derivations, string(theirs))
		})
	}
}

var whiteSpace = regexp.MustCompile(`\s`)

func compareDerived(t *testing.T, m *model.Model, derivations viewdef.Derivations, theirs string) {
	byID := map[string]model.ID{}
	for id := range m.Objects() {
		byID[m.XMIID(id)] = id
	}
	compiler, object := eval.NewCompiler(m, eval.Limits{}), &expr.Var{Type: types.OfClassifier(ecore.EObject)}
	compiler.Derivations = derivations
	programs := map[*ecore.Feature]eval.Program{}
	for _, class := range m.Classes() {
		for _, f := range class.AllFeatures() {
			programs[f] = compiler.Compile(expr.NewGet(expr.NewRef(object, source.Span{}), f, source.Span{}))
		}
	}
	frame, compared, wrong := compiler.NewFrame(t.Context()), 0, map[*ecore.Feature]bool{}
	for line := range strings.Lines(theirs) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		id := byID[fields[0]]
		f := m.Class(id).Feature(fields[1])
		if f == nil || wrong[f] || f.NeedsDefinition() && derivations.For(m.Class(id), f) == nil {
			continue
		}
		frame.Vars[compiler.Slot(object)] = value.Object(id)
		v, err := programs[f].Eval(frame)
		if !f.Many() {
			v = value.List([]value.Value{v})
		}
		var texts []string
		for entry := range v.All() {
			if entry.Kind() == value.KindObject {
				texts = append(texts, m.XMIID(entry.Object()))
			} else if !entry.IsNull() {
				texts = append(texts, whiteSpace.ReplaceAllString(entry.String(), " "))
			}
		}
		slices.Sort(texts)
		compared++
		if got := strings.Join(texts, " "); got != fields[2] || err != nil {
			wrong[f] = true
			t.Errorf("%s of %s %s is %.200q (%v), but %.200q in UML2", f, m.Class(id), fields[0], got, err, fields[2])
		}
	}
	if t.Logf("compared %d values", compared); compared < m.Size() {
		t.Errorf("only %d values of %d objects were compared", compared, m.Size())
	}
}
