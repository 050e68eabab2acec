package ecore

// The nsURIs of the built-in packages.
const (
	EcoreURI   = "http://www.eclipse.org/emf/2002/Ecore"
	XMLTypeURI = "http://www.eclipse.org/emf/2003/XMLType"
)

const eObjectInstanceClass = "org.eclipse.emf.ecore.EObject"

// The built-in packages: Ecore's own metamodel, and the types of XML Schema.
var (
	Ecore   = newEcore()
	XMLType = newXMLType()
)

// EObject is the class of all objects.
var EObject = Ecore.Class("EObject")

// The data types of Ecore that hold Java's values.
var (
	EBigDecimal      = Ecore.DataType("EBigDecimal")
	EBigInteger      = Ecore.DataType("EBigInteger")
	EBoolean         = Ecore.DataType("EBoolean")
	EBooleanObject   = Ecore.DataType("EBooleanObject")
	EByte            = Ecore.DataType("EByte")
	EByteArray       = Ecore.DataType("EByteArray")
	EByteObject      = Ecore.DataType("EByteObject")
	EChar            = Ecore.DataType("EChar")
	ECharacterObject = Ecore.DataType("ECharacterObject")
	EDate            = Ecore.DataType("EDate")
	EDouble          = Ecore.DataType("EDouble")
	EDoubleObject    = Ecore.DataType("EDoubleObject")
	EFloat           = Ecore.DataType("EFloat")
	EFloatObject     = Ecore.DataType("EFloatObject")
	EInt             = Ecore.DataType("EInt")
	EIntegerObject   = Ecore.DataType("EIntegerObject")
	EJavaObject      = Ecore.DataType("EJavaObject")
	ELong            = Ecore.DataType("ELong")
	ELongObject      = Ecore.DataType("ELongObject")
	EShort           = Ecore.DataType("EShort")
	EShortObject     = Ecore.DataType("EShortObject")
	EString          = Ecore.DataType("EString")
)

// IsBuiltin reports whether p is [Ecore] or [XMLType].
func (p *Package) IsBuiltin() bool { return p == Ecore || p == XMLType }

// addDataTypes adds a data type for each pair of a name and an instance class.
func addDataTypes(p *Package, unserializable bool, types [][2]string) {
	for _, t := range types {
		p.Add(&DataType{Name: t[0], InstanceClass: t[1], Unserializable: unserializable})
	}
}

func newEcore() *Package {
	p := &Package{Name: "ecore", NsURI: EcoreURI, NsPrefix: "ecore"}
	addDataTypes(p, false, [][2]string{
		{"EBigDecimal", "java.math.BigDecimal"}, {"EBigInteger", "java.math.BigInteger"},
		{"EBoolean", "boolean"}, {"EBooleanObject", "java.lang.Boolean"},
		{"EByte", "byte"}, {"EByteArray", "byte[]"}, {"EByteObject", "java.lang.Byte"},
		{"EChar", "char"}, {"ECharacterObject", "java.lang.Character"},
		{"EDate", "java.util.Date"},
		{"EDouble", "double"}, {"EDoubleObject", "java.lang.Double"},
		{"EFloat", "float"}, {"EFloatObject", "java.lang.Float"},
		{"EInt", "int"}, {"EIntegerObject", "java.lang.Integer"},
		{"EJavaClass", "java.lang.Class"}, {"EJavaObject", "java.lang.Object"},
		{"ELong", "long"}, {"ELongObject", "java.lang.Long"},
		{"EShort", "short"}, {"EShortObject", "java.lang.Short"},
		{"EString", "java.lang.String"},
	})
	addDataTypes(p, true, [][2]string{
		{"EDiagnosticChain", "org.eclipse.emf.common.util.DiagnosticChain"},
		{"EEList", "org.eclipse.emf.common.util.EList"},
		{"EEnumerator", "org.eclipse.emf.common.util.Enumerator"},
		{"EFeatureMap", "org.eclipse.emf.ecore.util.FeatureMap"},
		{"EFeatureMapEntry", "org.eclipse.emf.ecore.util.FeatureMap$Entry"},
		{"EInvocationTargetException", "java.lang.reflect.InvocationTargetException"},
		{"EMap", "java.util.Map"},
		{"EResource", "org.eclipse.emf.ecore.resource.Resource"},
		{"EResourceSet", "org.eclipse.emf.ecore.resource.ResourceSet"},
		{"ETreeIterator", "org.eclipse.emf.common.util.TreeIterator"},
	})
	addMetaclasses(p)
	p.Seal()
	return p
}

func newXMLType() *Package {
	p := &Package{Name: "type", NsURI: XMLTypeURI, NsPrefix: "xml.type"}
	for _, group := range []struct {
		instanceClass string
		names         []string
	}{
		{"java.lang.String", []string{
			"String", "NormalizedString", "Token", "Language", "Name", "NCName", "NMTOKEN", "ID", "IDREF", "ENTITY", "AnyURI",
		}},
		{"java.lang.Object", []string{"AnySimpleType"}},
		{"java.math.BigDecimal", []string{"Decimal"}},
		{"java.math.BigInteger", []string{
			"Integer", "NegativeInteger", "NonNegativeInteger", "NonPositiveInteger", "PositiveInteger", "UnsignedLong",
		}},
		{"boolean", []string{"Boolean"}},
		{"byte", []string{"Byte"}},
		{"short", []string{"Short", "UnsignedByte"}},
		{"int", []string{"Int", "UnsignedShort"}},
		{"long", []string{"Long", "UnsignedInt"}},
		{"float", []string{"Float"}},
		{"double", []string{"Double"}},
		{"java.lang.Boolean", []string{"BooleanObject"}},
		{"java.lang.Byte", []string{"ByteObject"}},
		{"java.lang.Short", []string{"ShortObject", "UnsignedByteObject"}},
		{"java.lang.Integer", []string{"IntObject", "UnsignedShortObject"}},
		{"java.lang.Long", []string{"LongObject", "UnsignedIntObject"}},
		{"java.lang.Float", []string{"FloatObject"}},
		{"java.lang.Double", []string{"DoubleObject"}},
		{"byte[]", []string{"Base64Binary", "HexBinary"}},
		{"java.util.List", []string{"ENTITIES", "ENTITIESBase", "IDREFS", "IDREFSBase", "NMTOKENS", "NMTOKENSBase"}},
		{"javax.xml.datatype.Duration", []string{"Duration"}},
		{"javax.xml.datatype.XMLGregorianCalendar", []string{
			"Date", "DateTime", "Time", "GDay", "GMonth", "GMonthDay", "GYear", "GYearMonth",
		}},
		{"javax.xml.namespace.QName", []string{"NOTATION", "QName"}},
	} {
		for _, name := range group.names {
			p.Add(&DataType{Name: name, InstanceClass: group.instanceClass})
		}
	}
	addAnyType(p)
	p.Seal()
	return p
}
