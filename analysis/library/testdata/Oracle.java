import java.lang.reflect.*;
import java.math.*;
import java.time.Instant;
import java.util.*;
import java.util.function.Function;
import java.util.regex.*;
import java.util.stream.*;
import org.eclipse.xtext.xbase.lib.*;

/**
 * Answers calls with what Java and Xbase's library give. Each line of the input
 * holds a form, a class, a name and the arguments, in the notation of notation_test.go.
 */
public class Oracle {
    static final List<Class<?>> RECEIVERS = List.of(String.class, BigInteger.class, BigDecimal.class, Date.class,
        Byte.class, Short.class, Integer.class, Long.class, Float.class, Double.class, Character.class, Boolean.class,
        List.class, Set.class, Map.class, Pair.class, IntegerRange.class, Math.class, RoundingMode.class,
        MathContext.class, Locale.class, Instant.class, Objects.class, Object.class);

    static final List<Class<?>> EXTENSIONS = List.of(StringExtensions.class, ListExtensions.class, MapExtensions.class, CollectionExtensions.class,
        IterableExtensions.class, BigIntegerExtensions.class, BigDecimalExtensions.class, IntegerExtensions.class,
        LongExtensions.class, DoubleExtensions.class, BooleanExtensions.class, ComparableExtensions.class, ObjectExtensions.class);

    static final Map<String, String> OPERATORS = Map.ofEntries(
        Map.entry("+", "plus"), Map.entry("-", "minus"), Map.entry("*", "multiply"), Map.entry("/", "divide"),
        Map.entry("%", "modulo"), Map.entry("**", "power"), Map.entry("<", "lessThan"), Map.entry("<=", "lessEqualsThan"),
        Map.entry(">", "greaterThan"), Map.entry(">=", "greaterEqualsThan"), Map.entry("<=>", "spaceship"),
        Map.entry("..", "upTo"), Map.entry("..<", "doubleDotLessThan"), Map.entry(">..", "greaterThanDoubleDot"), Map.entry("->", "mappedTo"));

    static final Pattern TOKEN = Pattern.compile("\"[^\"]*\"|[()]|[^ ()]+");

    record Lambda(int arity, Function<Object[], Object> body) {}

    static int length(Object x) { return String.valueOf(x).length(); }

    static final Map<String, Lambda> LAMBDAS = Map.of(
        "short", new Lambda(1, a -> length(a[0]) < 2),
        "length", new Lambda(1, a -> length(a[0])),
        "self", new Lambda(1, a -> a[0]),
        "text", new Lambda(1, a -> "<" + a[0] + ">"),
        "twice", new Lambda(1, a -> Arrays.asList(a[0], a[0])),
        "shorter", new Lambda(2, a -> length(a[0]) < length(a[1])),
        "byLength", new Lambda(2, a -> length(a[0]) - length(a[1])),
        "glue", new Lambda(2, a -> a[0] + "/" + a[1]));

    public static void main(String[] args) throws Exception {
        Locale.setDefault(Locale.US);
        TimeZone.setDefault(TimeZone.getTimeZone("UTC"));
        var out = new StringBuilder();
        for (var in = new Scanner(System.in); in.hasNextLine(); ) {
            var fields = in.nextLine().split("\t", -1);
            var tokens = TOKEN.matcher("(list " + fields[3] + ")").results();
            var arguments = (List<?>) read(tokens.map(MatchResult::group).collect(Collectors.toCollection(ArrayDeque::new)));
            try {
                out.append(show(call(fields[0], fields[1], fields[2], arguments.toArray())));
            } catch (InvocationTargetException | RuntimeException e) {
                out.append("error");
            } catch (NoSuchMethodException e) {
                out.append("error: Java has no such method");
            }
            out.append('\n');
        }
        System.out.print(out);
    }

    static Object call(String form, String owner, String name, Object[] args) throws Exception {
        var classes = RECEIVERS.stream().filter(c -> c.getSimpleName().equals(owner)).toList();
        if (form.equals("constant")) return classes.getFirst().getField(name).get(null);
        if (form.equals("new")) {
            var constructor = Arrays.stream(classes.getFirst().getConstructors()).min(Comparator.comparing(c -> distance(c, args))).get();
            return constructor.newInstance(args);
        }
        if (form.equals("operator")) name = "operator_" + OPERATORS.get(name);
        if (form.equals("method")) {
            var rest = Arrays.copyOfRange(args, 1, args.length);
            var method = choose(RECEIVERS.stream().filter(c -> c.isInstance(args[0])).toList(), name, false, rest);
            if (method != null) return method.invoke(args[0], adapt(method, rest));
        }
        var method = choose(form.equals("static") ? classes : EXTENSIONS, name, true, args);
        if (method == null && form.equals("method") && args[0] == null) throw new NullPointerException();
        if (method == null) throw new NoSuchMethodException(owner + "." + name + Arrays.toString(args));
        return method.invoke(null, adapt(method, args));
    }

    /** Returns the method that fits most closely; of equals, that of the earlier class. */
    static Method choose(List<Class<?>> classes, String name, boolean isStatic, Object[] args) {
        return classes.stream().flatMap(c -> METHODS.computeIfAbsent(c, Oracle::methodsByName).getOrDefault(name, List.of()).stream())
            .filter(m -> Modifier.isStatic(m.getModifiers()) == isStatic && m.getReturnType() != void.class)
            .filter(m -> distance(m, args) < MISFIT)
            .min(Comparator.comparing(m -> distance(m, args))).orElse(null);
    }

    static final Map<Class<?>, Map<String, List<Method>>> METHODS = new HashMap<>();

    static Map<String, List<Method>> methodsByName(Class<?> c) {
        return Arrays.stream(c.getMethods()).sorted(Comparator.comparing(Method::toString)).collect(Collectors.groupingBy(Method::getName));
    }

    static final int MISFIT = 1000;

    static int distance(Executable method, Object[] args) {
        var types = method.getParameterTypes();
        if (method.isVarArgs() ? args.length < types.length - 1 : args.length != types.length) return MISFIT;
        int sum = method.isVarArgs() ? 100 : 0;
        for (int i = 0; i < args.length; i++) {
            sum += distance(method.isVarArgs() && i >= types.length - 1 ? types[types.length - 1].componentType() : types[i], args[i]);
        }
        return sum;
    }

    static int distance(Class<?> type, Object arg) {
        if (arg == null) return type.isPrimitive() ? MISFIT : type == String.class ? 0 : type == Object.class ? 1 : 3;
        if (arg instanceof Lambda lambda) {
            return type == (lambda.arity == 1 ? Functions.Function1.class : Functions.Function2.class) || type == (lambda.arity == 1 ? Function.class : Comparator.class) ? 0 : MISFIT;
        }
        if (type == long.class && arg instanceof Integer || type == int.class && arg instanceof Character) return 5;
        var boxed = java.lang.invoke.MethodType.methodType(type).wrap().returnType();
        return !boxed.isInstance(arg) ? MISFIT : boxed == arg.getClass() ? 0 : type == Object.class ? 3 : type == Collection.class ? 2 : 1;
    }

    static Object[] adapt(Method method, Object[] args) {
        var types = method.getParameterTypes();
        var adapted = Arrays.copyOf(args, types.length);
        for (int i = 0; i < types.length; i++) {
            if (method.isVarArgs() && i == types.length - 1) {
                adapted[i] = Arrays.copyOfRange(args, i, args.length, types[i].asSubclass(Object[].class));
            } else if (args[i] instanceof Lambda lambda) {
                adapted[i] = Proxy.newProxyInstance(Oracle.class.getClassLoader(), new Class<?>[] {types[i]}, (p, m, a) -> lambda.body.apply(a));
            }
        }
        return adapted;
    }

    static Object read(Deque<String> tokens) {
        var token = tokens.pop();
        if (!token.equals("(")) return atom(token);
        var head = tokens.pop();
        var parts = new ArrayList<Object>();
        while (!tokens.peek().equals(")")) parts.add(read(tokens));
        tokens.pop();
        return switch (head) {
            case "chars" -> parts.stream().map(String::valueOf).collect(Collectors.joining()).toCharArray();
            case "set" -> new LinkedHashSet<>(parts);
            case "pair" -> Pair.of(parts.get(0), parts.get(1));
            case "range" -> new IntegerRange((int) parts.get(0), (int) parts.get(1));
            case "map" -> IterableExtensions.toMap(parts, p -> ((Pair<?, ?>) p).getKey(), p -> ((Pair<?, ?>) p).getValue());
            default -> parts;
        };
    }

    static Object atom(String token) {
        if (token.startsWith("\"")) {
            return Pattern.compile("~(....)").matcher(token.substring(1, token.length() - 1))
                .replaceAll(m -> Matcher.quoteReplacement(String.valueOf((char) Integer.parseInt(m.group(1), 16))));
        }
        if (token.equals("null")) return null;
        var text = token.substring(token.indexOf(':') + 1);
        return switch (token.substring(0, token.indexOf(':') + 1)) {
            case "b:" -> Byte.valueOf(text);
            case "s:" -> Short.valueOf(text);
            case "c:" -> Character.valueOf((char) Integer.parseInt(text));
            case "l:" -> Long.valueOf(text);
            case "f:" -> Float.valueOf(text);
            case "d:" -> Double.valueOf(text);
            case "bi:" -> new BigInteger(text);
            case "bd:" -> new BigDecimal(text);
            case "date:" -> new Date(Long.parseLong(text));
            case "enum:" -> RoundingMode.valueOf(text);
            case "o:" -> text.startsWith("precision") ? new MathContext(text.replace('~', ' '))
                : text.endsWith("Z") ? Instant.parse(text) : Locale.forLanguageTag(text.replace('_', '-'));
            case "fn:" -> LAMBDAS.get(text);
            default -> text.equals("true") || text.equals("false") ? (Object) Boolean.valueOf(text) : (Object) Integer.valueOf(text);
        };
    }

    static String show(Object x) {
        return switch (x) {
            case null -> "null";
            case Byte n -> "b:" + n;
            case Short n -> "s:" + n;
            case Character c -> "c:" + (int) c;
            case Long n -> "l:" + n;
            case Float n -> "f:" + n;
            case Double n -> "d:" + n;
            case BigInteger n -> "bi:" + n;
            case BigDecimal n -> "bd:" + n;
            case Date d -> "date:" + d.getTime();
            case RoundingMode m -> "enum:" + m;
            case Instant i -> "o:" + i;
            case Locale l -> "o:" + l;
            case MathContext c -> "o:" + c.toString().replace(' ', '~');
            case String s -> s.chars().mapToObj(c -> c < ' ' || c >= '~' || c == '"' ? "~%04x".formatted(c) : "" + (char) c).collect(Collectors.joining("", "\"", "\""));
            case Pair<?, ?> p -> show("pair", Arrays.asList(p.getKey(), p.getValue()));
            case Map.Entry<?, ?> e -> show(Pair.of(e.getKey(), e.getValue()));
            case Map<?, ?> m -> show("map", m.entrySet());
            case Set<?> s -> show("set", s);
            case Iterable<?> i -> show("list", i);
            default -> x.getClass().isArray() ? show(IntStream.range(0, Array.getLength(x)).mapToObj(i -> Array.get(x, i)).toList()) : x.toString();
        };
    }

    static String show(String head, Iterable<?> parts) {
        var text = new StringBuilder("(" + head);
        for (var part : parts) text.append(' ').append(show(part));
        return text + ")";
    }
}
