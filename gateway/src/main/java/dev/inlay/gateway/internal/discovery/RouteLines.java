package dev.inlay.gateway.internal.discovery;

import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Writes the keys of a draft's routes. */
public final class RouteLines {
    private RouteLines() {}

    /** Begins a route. */
    public static void path(DraftLines out, Collection<String> paths, String comment) {
        boolean single = paths.size() == 1 && !paths.iterator().next().contains(",");
        out.line(
                1,
                "- path: " + (single ? YamlQuoting.value(paths.iterator().next()) : YamlQuoting.list(paths)),
                comment);
    }

    /** Writes a whole route that only proxies what the routes before it do not match. */
    public static void catchAll(DraftLines out, Collection<String> paths, String service, String prefix) {
        path(out, paths, "all else is only proxied");
        out.line(2, "service: " + YamlQuoting.value(service), "");
        stripPrefix(out, prefix);
    }

    /** Writes nothing if the prefix is empty. */
    public static void stripPrefix(DraftLines out, String prefix) {
        if (!prefix.isEmpty()) {
            out.line(2, "strip-prefix: " + YamlQuoting.value(prefix), "the services' paths overlap");
        }
    }

    /** Lists plugins, and gives another parameter to each whose name the service has {@code taken} for its own. */
    public static void plugins(DraftLines out, List<String> plugins, Predicate<String> taken) {
        List<String> renamed = plugins.stream().filter(taken).toList();
        out.line(
                2,
                plugins.stream()
                        .map(plugin -> renamed.contains(plugin)
                                ? "{" + plugin + ": {param: " + otherParameter(plugin) + "}}"
                                : plugin)
                        .collect(Collectors.joining(", ", "plugins: [", "]")),
                renamed.isEmpty() ? "" : "the service has its own " + String.join(" and ", renamed));
    }

    /** The parameter of a plugin whose name is taken. */
    public static String otherParameter(String plugin) {
        return "inlay_" + plugin;
    }
}
