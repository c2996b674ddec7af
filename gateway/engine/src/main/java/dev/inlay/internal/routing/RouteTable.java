package dev.inlay.internal.routing;

import dev.inlay.internal.config.Configuration;
import dev.inlay.model.Percent;
import dev.inlay.model.Route;
import dev.inlay.model.Service;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds the first route that matches, in a tree of segments, so the cost does not grow with the routes. */
public final class RouteTable {
    /**
     * A route that matched.
     *
     * @param prefix the part of the path that {@code strip-prefix} cuts
     */
    record Match(Configuration.MountedRoute mounted, Map<String, String> variables, String prefix) {
        @Nullable
        String parameterOf(String plugin) {
            return mounted.plugins().stream()
                    .filter(each -> each.plugin().name().equals(plugin))
                    .map(each -> each.mount().parameter())
                    .findFirst()
                    .orElse(null);
        }
    }

    private record Entry(int order, Configuration.MountedRoute mounted, List<String> segments, List<String> prefix) {}

    /** A prefix under which some route forwards to a service, with a method that the route takes. */
    private record Entrance(List<String> segments, String method) {
        /** Null if the prefix has a variable that is not among these. */
        @Nullable
        String prefix(Map<String, String> variables) {
            StringBuilder prefix = new StringBuilder();
            for (String segment : segments) {
                String value = isVariable(segment) ? variables.get(variableName(segment)) : segment;
                if (value == null) {
                    return null;
                }
                prefix.append('/').append(isVariable(segment) ? Percent.encode(value) : value);
            }
            return prefix.toString();
        }
    }

    private static final class Node {
        final Map<String, Node> literals = new HashMap<>();
        final List<Entry> exact = new ArrayList<>();
        final List<Entry> below = new ArrayList<>();

        @Nullable
        Node variable;

        Node child(String segment) {
            if (!isVariable(segment)) {
                return literals.computeIfAbsent(Percent.decode(segment), first -> new Node());
            }
            variable = variable == null ? new Node() : variable;
            return variable;
        }
    }

    private final Node root = new Node();
    private final Map<String, Set<Entrance>> entrances = new HashMap<>();

    public RouteTable(List<Configuration.MountedRoute> routes) {
        int order = 0;
        for (Configuration.MountedRoute mounted : routes) {
            addEntrances(mounted.route());
            for (String path : mounted.route().paths()) {
                boolean open = path.endsWith("/*");
                List<String> segments = segments(open ? path.substring(0, path.length() - 1) : path);
                Node node = root;
                for (String segment : segments) {
                    node = node.child(segment);
                }
                (open ? node.below : node.exact)
                        .add(new Entry(
                                order++,
                                mounted,
                                segments,
                                segments(mounted.route().stripPrefix())));
            }
        }
    }

    private void addEntrances(Route route) {
        Set<String> methods = route.methods();
        String method = methods.isEmpty() || methods.contains("GET") ? "GET" : Collections.min(methods);
        Set<Entrance> ways = entrances.computeIfAbsent(route.service().name(), name -> new LinkedHashSet<>());
        ways.add(new Entrance(segments(route.stripPrefix()), method));
        if (route.paths().size() > 1) {
            // The prefix may be cut from only some of the route's paths.
            ways.add(new Entrance(List.of(), method));
        }
    }

    /** Takes a normalised path. */
    @Nullable
    Match match(String method, String host, String path) {
        List<String> segments = segments(path);
        Entry entry = find(root, segments, 0, method, host);
        if (entry == null) {
            return null;
        }
        Map<String, String> variables = Map.of();
        for (int i = 0; i < entry.segments.size(); i++) {
            String pattern = entry.segments.get(i);
            if (isVariable(pattern)) {
                variables = variables.isEmpty() ? new TreeMap<>() : variables;
                variables.put(variableName(pattern), Percent.decode(segments.get(i)));
            }
        }
        return new Match(entry.mounted, Collections.unmodifiableMap(variables), prefix(entry.prefix, segments));
    }

    /** A plugin's parameter on the route that a request for this normalised path would reach; null if that does not list it. */
    public @Nullable String parameterOf(String plugin, String method, String host, String path) {
        Match match = match(method, host, path);
        return match == null ? null : match.parameterOf(plugin);
    }

    /**
     * Routes backwards: finds what to put before one of a service's paths so that the gateway forwards to that path.
     *
     * @param from the request in whose response the path stands. Its own prefix is tried first, and its variables fill
     *     those of other prefixes
     * @return null if no route leads there
     */
    public @Nullable String prefixTo(Service service, String path, String host, RoutedRequest from) {
        Set<Entrance> ways = entrances.getOrDefault(service.name(), Set.of());
        String found = null;
        for (Entrance way : ways) {
            String prefix = way.prefix(from.variables());
            if (prefix == null || (found != null && !prefix.equals(from.prefix()))) {
                continue;
            }
            Match match = match(way.method, host, prefix + path);
            if (match != null
                    && match.prefix.equals(prefix)
                    && match.mounted.route().service().name().equals(service.name())) {
                found = prefix;
            }
        }
        return found;
    }

    private static String prefix(List<String> patterns, List<String> segments) {
        if (patterns.isEmpty() || patterns.size() > segments.size()) {
            return "";
        }
        for (int i = 0; i < patterns.size(); i++) {
            if (!isVariable(patterns.get(i))
                    && !Percent.decode(patterns.get(i)).equals(Percent.decode(segments.get(i)))) {
                return "";
            }
        }
        return "/" + String.join("/", segments.subList(0, patterns.size()));
    }

    private static @Nullable Entry find(
            @Nullable Node node, List<String> segments, int at, String method, String host) {
        if (node == null) {
            return null;
        }
        Entry open = first(node.below, method, host);
        if (at == segments.size()) {
            return earlier(open, first(node.exact, method, host));
        }
        Entry literal = node.literals.isEmpty()
                ? null
                : find(node.literals.get(Percent.decode(segments.get(at))), segments, at + 1, method, host);
        return earlier(open, earlier(literal, find(node.variable, segments, at + 1, method, host)));
    }

    private static @Nullable Entry first(List<Entry> entries, String method, String host) {
        for (int i = 0; i < entries.size(); i++) {
            Route route = entries.get(i).mounted.route();
            if ((route.methods().isEmpty() || route.methods().contains(method))
                    && (route.hosts().isEmpty() || serves(route, host))) {
                return entries.get(i);
            }
        }
        return null;
    }

    private static boolean serves(Route route, String host) {
        String name = host.toLowerCase(Locale.ROOT);
        int port = name.lastIndexOf(':');
        return route.hosts().contains(name)
                || (port > name.lastIndexOf(']') && route.hosts().contains(name.substring(0, port)));
    }

    private static @Nullable Entry earlier(@Nullable Entry one, @Nullable Entry other) {
        return one == null || (other != null && other.order < one.order) ? other : one;
    }

    private static boolean isVariable(String segment) {
        return segment.startsWith("{");
    }

    private static String variableName(String segment) {
        return segment.substring(1, segment.length() - 1);
    }

    private static List<String> segments(String path) {
        List<String> segments = new ArrayList<>(6);
        int from = 1;
        while (from < path.length()) {
            int slash = path.indexOf('/', from);
            int to = slash < 0 ? path.length() : slash;
            segments.add(path.substring(from, to));
            from = to + 1;
        }
        return segments;
    }
}
