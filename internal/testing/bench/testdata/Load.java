import java.io.File;
import java.util.HashMap;
import org.eclipse.emf.common.util.URI;
import org.eclipse.emf.ecore.EPackage;
import org.eclipse.emf.ecore.resource.impl.ResourceSetImpl;
import org.eclipse.emf.ecore.xmi.XMLResource;
import org.eclipse.emf.ecore.xmi.impl.XMIResourceImpl;

/** Loads .ecore files and then instance files with EMF, and does nothing more. */
public class Load {
  public static void main(String[] paths) throws Exception {
    org.eclipse.emf.ecore.EcorePackage.eINSTANCE.eClass();
    var resources = new ResourceSetImpl();
    for (var path : paths) {
      var resource = new XMIResourceImpl(URI.createFileURI(new File(path).getAbsolutePath()));
      // EMF at its best: both settings keep references by ID from taking quadratic time.
      resource.setIntrinsicIDToEObjectMap(new HashMap<>());
      resources.getResources().add(resource);
      resource.load(java.util.Map.of(XMLResource.OPTION_DEFER_IDREF_RESOLUTION, true));
      if (resource.getContents().get(0) instanceof EPackage metamodel) {
        resources.getPackageRegistry().put(metamodel.getNsURI(), metamodel);
      }
    }
  }
}
