import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.emf.common.util.Diagnostic;
import org.eclipse.emf.common.util.URI;
import org.eclipse.emf.ecore.EObject;
import org.eclipse.emf.ecore.EPackage;
import org.eclipse.emf.ecore.EStructuralFeature;
import org.eclipse.emf.ecore.EcorePackage;
import org.eclipse.emf.ecore.resource.Resource;
import org.eclipse.emf.ecore.resource.ResourceSet;
import org.eclipse.emf.ecore.resource.impl.ExtensibleURIConverterImpl;
import org.eclipse.emf.ecore.resource.impl.FileURIHandlerImpl;
import org.eclipse.emf.ecore.resource.impl.ResourceSetImpl;
import org.eclipse.emf.ecore.util.Diagnostician;
import org.eclipse.emf.ecore.util.EcoreUtil;
import org.eclipse.emf.ecore.xmi.XMLResource;
import org.eclipse.emf.ecore.xmi.impl.EcoreResourceFactoryImpl;
import org.eclipse.emf.ecore.xmi.impl.XMIResourceFactoryImpl;
import org.eclipse.emf.ecore.xmi.impl.XMIResourceImpl;

/**
 * Asks Eclipse EMF itself about .ecore and .xmi files. METAMODELS lists folders or .ecore files, separated by ";".
 *
 * <pre>
 * validate METAMODELS FILE...  EMF's validation; exit 1 on an error
 * census   METAMODELS FILE...  objects per class and values per feature, as JSON
 * resave   METAMODELS FILE     the file as EMF would write it
 * load     METAMODELS FILE...  load and exit
 * problems FILE...             for each file a line with the number of its problems, by the metamodels in its folder
 * </pre>
 */
public class EmfCheck {
  public static void main(String[] args) throws IOException {
    String mode = args[0];
    if (mode.equals("problems")) {
      for (int i = 1; i < args.length; i++) System.out.println(countProblems(Path.of(args[i])));
      return;
    }
    ResourceSet set = localResourceSet();
    for (String entry : args[1].split(";")) registerMetamodels(set, Path.of(entry));
    List<Resource> files = new ArrayList<>();
    for (int i = 2; i < args.length; i++) files.add(set.getResource(uri(Path.of(args[i])), true));
    switch (mode) {
      case "load" -> {}
      case "validate" -> System.exit(validate(files) ? 0 : 1);
      case "census" -> census(files);
      case "resave" -> files.get(0).save(System.out, null);
      default -> throw new IllegalArgumentException("unknown mode " + mode);
    }
  }

  /** Reads local files only: EMF's default would try an unknown namespace URI as a URL. */
  static ResourceSet localResourceSet() {
    EcorePackage.eINSTANCE.getName();
    ResourceSet set = new ResourceSetImpl();
    set.setURIConverter(new ExtensibleURIConverterImpl(List.of(new FileURIHandlerImpl()), List.of()));
    set.getPackageRegistry().put("platform:/plugin/org.eclipse.emf.ecore/model/Ecore.ecore", EcorePackage.eINSTANCE);
    Map<String, Object> factories = set.getResourceFactoryRegistry().getExtensionToFactoryMap();
    factories.put("ecore", new EcoreResourceFactoryImpl());
    factories.put("*", new XMIResourceFactoryImpl() {
      @Override
      public Resource createResource(URI uri) {
        XMIResourceImpl resource = new XMIResourceImpl(uri);
        // Without this index EMF takes quadratic time over references by ID attribute.
        resource.setIntrinsicIDToEObjectMap(new HashMap<>());
        return resource;
      }
    });
    set.getLoadOptions().put(XMLResource.OPTION_DEFER_IDREF_RESOLUTION, true);
    return set;
  }

  static URI uri(Path file) {
    return URI.createFileURI(file.toAbsolutePath().normalize().toString());
  }

  static void registerMetamodels(ResourceSet set, Path root) throws IOException {
    try (Stream<Path> walk = Files.walk(root)) {
      for (Path file : walk.filter(p -> p.toString().endsWith(".ecore")).sorted().toList()) {
        set.getResource(uri(file), true).getAllContents().forEachRemaining(object -> {
          if (object instanceof EPackage p) set.getPackageRegistry().putIfAbsent(p.getNsURI(), p);
        });
      }
    }
  }

  static boolean validate(List<Resource> files) {
    boolean valid = true;
    for (Resource file : files) {
      EcoreUtil.resolveAll(file);
      for (EObject root : file.getContents()) {
        for (Diagnostic problem : Diagnostician.INSTANCE.validate(root).getChildren()) {
          System.out.println(file.getURI().lastSegment() + ": " + problem.getMessage());
          valid &= problem.getSeverity() < Diagnostic.ERROR;
        }
      }
    }
    return valid;
  }

  /** Returns the count with the first message, or -1 if the file does not load. */
  static String countProblems(Path path) throws IOException {
    ResourceSet set = localResourceSet();
    registerMetamodels(set, path.getParent());
    try {
      Resource file = set.getResource(uri(path), true);
      EcoreUtil.resolveAll(file);
      List<Diagnostic> problems = new ArrayList<>();
      for (EObject root : file.getContents()) problems.addAll(Diagnostician.INSTANCE.validate(root).getChildren());
      return problems.size() + " " + problems.stream().map(Diagnostic::getMessage).toList().toString().replaceAll("\\R", " ");
    } catch (RuntimeException e) {
      return "-1 " + e.toString().replaceAll("\\R", " ");
    }
  }

  /** Prints objects per class ("Class") and values per feature ("Class.feature"), as JSON. */
  static void census(List<Resource> files) {
    Map<String, Integer> counts = new TreeMap<>();
    for (Resource file : files) {
      for (Iterator<EObject> all = file.getAllContents(); all.hasNext(); ) {
        EObject object = all.next();
        String name = object.eClass().getName();
        counts.merge(name, 1, Integer::sum);
        for (EStructuralFeature feature : object.eClass().getEAllStructuralFeatures()) {
          if (feature.isDerived() || feature.isVolatile()) continue;
          Object value = object.eGet(feature);
          int values = feature.isMany() ? ((List<?>) value).size() : value == null ? 0 : 1;
          if (values > 0) counts.merge(name + "." + feature.getName(), values, Integer::sum);
        }
      }
    }
    System.out.println(counts.entrySet().stream()
        .map(e -> "  \"" + e.getKey() + "\": " + e.getValue())
        .collect(Collectors.joining(",\n", "{\n", "\n}")));
  }
}
