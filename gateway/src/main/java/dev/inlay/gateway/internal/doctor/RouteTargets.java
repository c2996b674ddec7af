package dev.inlay.gateway.internal.doctor;

import dev.inlay.model.Percent;
import dev.inlay.model.Route;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns a route's paths into targets that can be called, with the values that {@code --var} gave. */
record RouteTargets(Route route, Map<String, String> variables) {
    /**
     * A path of the route, in two parts.
     *
     * @param prefix what {@code strip-prefix} cuts, or null if it has a variable without a value
     * @param atService what the service is asked for
     */
    record Target(@Nullable String prefix, String atService) {}

    /** The first path whose part for the service can be filled in: {@code /posts} for {@code /posts/*}. */
    Optional<Target> first() {
        return route.paths().stream().map(this::target).filter(Objects::nonNull).findFirst();
    }

    /** The value of {@code strip-prefix}, or null if it has a variable without a value. */
    @Nullable
    String prefix() {
        List<String> prefix = segments(route.stripPrefix());
        return filled(prefix.subList(1, prefix.size()));
    }

    private @Nullable Target target(String path) {
        List<String> segments = segments(path.replaceFirst("/\\*$", ""));
        List<String> prefix = segments(route.stripPrefix());
        boolean stripped = prefix.size() <= segments.size()
                && IntStream.range(0, prefix.size())
                        .allMatch(i ->
                                prefix.get(i).startsWith("{") || prefix.get(i).equals(segments.get(i)));
        int cut = stripped ? prefix.size() : 1;
        String rest = filled(segments.subList(cut, segments.size()));
        return rest == null ? null : new Target(filled(segments.subList(1, cut)), rest.isEmpty() ? "/" : rest);
    }

    private static List<String> segments(String path) {
        return List.of(path.split("/", -1));
    }

    private @Nullable String filled(List<String> segments) {
        StringBuilder path = new StringBuilder();
        for (String segment : segments) {
            boolean variable = segment.startsWith("{");
            String value = variable ? variables.get(segment.substring(1, segment.length() - 1)) : segment;
            if (value == null) {
                return null;
            }
            path.append('/').append(variable ? Percent.encode(value) : Percent.encodeIllegal(value));
        }
        return path.toString();
    }
}
