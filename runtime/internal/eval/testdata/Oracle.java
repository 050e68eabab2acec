import java.io.*;
import java.nio.charset.StandardCharsets;
import java.util.*;
import org.eclipse.emf.common.util.URI;
import org.eclipse.xtext.diagnostics.Severity;
import org.eclipse.xtext.resource.XtextResourceSet;
import org.eclipse.xtext.util.CancelIndicator;
import org.eclipse.xtext.validation.*;
import org.eclipse.xtext.xbase.*;
import org.eclipse.xtext.xbase.interpreter.impl.XbaseInterpreter;

/** Checks and runs each line of its input with Xbase itself, and prints the outcome. */
public class Oracle {
    public static void main(String[] args) throws IOException {
        Locale.setDefault(Locale.US);
        var injector = new XbaseStandaloneSetup().createInjectorAndDoEMFRegistration();
        var resources = injector.getInstance(XtextResourceSet.class);
        resources.setClasspathURIContext(Oracle.class);
        var validator = injector.getInstance(IResourceValidator.class);
        var interpreter = injector.getInstance(XbaseInterpreter.class);
        var out = new PrintStream(System.out, true, StandardCharsets.UTF_8);
        for (var in = new Scanner(System.in, StandardCharsets.UTF_8); in.hasNextLine(); ) {
            var resource = resources.createResource(URI.createURI("line.___xbase"));
            var text = in.nextLine().getBytes(StandardCharsets.UTF_8);
            resource.load(new ByteArrayInputStream(text), null);
            try {
                var issues = validator.validate(resource, CheckMode.ALL, CancelIndicator.NullImpl);
                if (issues.stream().anyMatch(issue -> issue.getSeverity() == Severity.ERROR)) {
                    out.println("refused");
                } else {
                    var result = interpreter.evaluate((XExpression) resource.getContents().getFirst());
                    out.println(result.getException() != null ? "fails" : show(result.getResult()));
                }
            } catch (RuntimeException e) {
                out.println("fails");
            }
            resources.getResources().remove(resource);
        }
    }

    static String show(Object x) {
        return switch (x) {
            case null -> "null null";
            case Integer n -> "int " + n;
            case Character c -> "char " + c;
            case Boolean b -> "boolean " + b;
            case Number n when n.getClass().getPackageName().equals("java.lang") -> n.getClass().getSimpleName().toLowerCase() + " " + n;
            case Set<?> s -> "Set " + s;
            case Map<?, ?> m -> "Map " + m;
            case Iterable<?> elements -> {
                var list = new ArrayList<Object>();
                elements.forEach(list::add);
                yield "List " + list;
            }
            case Object[] elements -> show(Arrays.asList(elements));
            default -> x.getClass().getSimpleName() + " " + x;
        };
    }
}
