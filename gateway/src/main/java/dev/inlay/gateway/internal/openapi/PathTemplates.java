package dev.inlay.gateway.internal.openapi;

import dev.inlay.model.Percent;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Compares and takes apart paths that hold {@code {variables}}. */
final class PathTemplates {
    static final Pattern VARIABLE = Pattern.compile("\\{([^{}]*)}");

    private PathTemplates() {}

    static List<String> segments(String path) {
        return Arrays.stream(path.split("/", -1))
                .filter(segment -> !segment.isEmpty())
                .toList();
    }

    static List<String> variables(String path) {
        return VARIABLE.matcher(path).results().map(found -> found.group(1)).toList();
    }

    /** The path without its variables' names and without a slash at its end, which is how paths are compared. */
    static String shape(String path) {
        return "/" + String.join("/", segments(VARIABLE.matcher(path).replaceAll("{}")));
    }

    /** The path of one of the routes file's URL templates, without its query. */
    static String pathOf(String template) {
        return template.replaceFirst("(?s)\\{?\\?.*", "").replace("{/", "/{");
    }

    /** Whether a segment, which may hold variables, stands for this literal one. */
    static boolean covers(String segment, String literal) {
        String pattern = Arrays.stream(VARIABLE.split(Percent.decode(segment), -1))
                .map(Pattern::quote)
                .collect(Collectors.joining(".+"));
        return Percent.decode(literal).matches(pattern);
    }

    /** Whether every segment of a template covers the same segment of a path. */
    static boolean coversPath(String template, String path) {
        List<String> patterns = segments(template);
        List<String> segments = segments(path);
        return patterns.size() == segments.size()
                && IntStream.range(0, segments.size()).allMatch(i -> covers(patterns.get(i), segments.get(i)));
    }
}
