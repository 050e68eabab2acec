import java.util.*;
import org.eclipse.emf.common.util.URI;
import org.eclipse.emf.ecore.*;
import org.eclipse.emf.ecore.resource.*;
import org.eclipse.emf.ecore.resource.impl.ResourceSetImpl;
import org.eclipse.emf.ecore.util.EcoreUtil;
import org.eclipse.emf.ecore.xmi.XMLResource;
import org.eclipse.uml2.uml.UMLPackage;
import org.eclipse.uml2.uml.resource.UMLResource;

/** Prints the derived features that Eclipse UML2 computes: Derived RESOURCES_FOLDER MODEL. */
public class Derived {
    public static void main(String[] args) {
        ResourceSet set = new ResourceSetImpl();
        set.getPackageRegistry().put(UMLPackage.eNS_URI, UMLPackage.eINSTANCE);
        set.getResourceFactoryRegistry().getExtensionToFactoryMap().put("uml", UMLResource.Factory.INSTANCE);
        for (String kind : List.of("libraries", "metamodels", "profiles")) {
            set.getURIConverter().getURIMap().put(
                URI.createURI("pathmap://UML_" + kind.toUpperCase(Locale.ROOT) + "/"), URI.createFileURI(args[0] + "/" + kind + "/"));
        }
        Resource resource = set.getResource(URI.createFileURI(args[1]), true);
        StringBuilder out = new StringBuilder();
        resource.getAllContents().forEachRemaining(object -> {
            if (object.eClass().getEPackage() != UMLPackage.eINSTANCE) return;
            for (EStructuralFeature f : object.eClass().getEAllStructuralFeatures()) {
                if (!f.isDerived()) continue;
                Object value = object.eGet(f);
                List<String> texts = new ArrayList<>();
                for (Object v : f.isMany() ? (List<?>) value : Collections.singletonList(value)) {
                    if (v != null) texts.add(v instanceof EObject o ? id(o) : v.toString().replaceAll("\\s", " "));
                }
                Collections.sort(texts);
                out.append(id(object) + "\t" + f.getName() + "\t" + String.join(" ", texts) + "\n");
            }
        });
        System.out.print(out);
    }

    static String id(EObject o) {
        return o.eIsProxy() ? EcoreUtil.getURI(o).fragment() : ((XMLResource) o.eResource()).getID(o);
    }
}
