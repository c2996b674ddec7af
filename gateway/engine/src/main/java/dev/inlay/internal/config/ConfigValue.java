package dev.inlay.internal.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.JsonWriter;
import dev.inlay.model.Spelling;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/**
 * The value of one key in the routes file, which may be absent, with typed accessors. An accessor that meets an invalid
 * value records an error and returns the default, so that one pass finds every error.
 */
final class ConfigValue {
    private static final Pattern DURATION = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,9})?) ?(ms|s|m|h|d)");
    private static final Pattern SIZE = Pattern.compile("(?i)(\\d{1,12}(?:\\.\\d{1,9})?) ?(?:([KMG])i?B|B)?");
    private static final Map<String, Long> NANOS = Map.of(
            "ms",
            1_000_000L,
            "s",
            1_000_000_000L,
            "m",
            60_000_000_000L,
            "h",
            3_600_000_000_000L,
            "d",
            86_400_000_000_000L);
    private static final Duration MAX_DURATION = Duration.ofDays(3650);
    private static final int MAX_JSON_VALUES = 10_000;

    private final SourceFile source;
    private final String key;
    private final int line;
    private final @Nullable Node node;

    ConfigValue(SourceFile source, String key, int line, @Nullable Node node) {
        this.source = source;
        this.key = key;
        this.line = line;
        this.node = node == null || isYamlNull(node) ? null : node;
    }

    /** Returns an absent value whose errors are discarded. */
    static ConfigValue absent() {
        return new ConfigValue(new SourceFile(Path.of(""), Map.of()), "", 0, null);
    }

    static boolean isYamlNull(Node node) {
        return node instanceof ScalarNode scalar
                && scalar.isPlain()
                && !YamlLint.isTagged(node)
                && scalar.getValue().matches("|~|null|Null|NULL");
    }

    String key() {
        return key;
    }

    int line() {
        return line;
    }

    boolean given() {
        return node != null;
    }

    boolean isMapping() {
        return node instanceof MappingNode;
    }

    boolean isList() {
        return node instanceof SequenceNode;
    }

    void fault(String message) {
        source.fault(line, message);
    }

    /** Reports a value of the wrong form. It quotes the file, never a variable, which may hold a credential. */
    void expected(String what) {
        String found = node instanceof ScalarNode scalar
                ? "'" + scalar.getValue().replaceAll("//[^/]*@", "//...@") + "'"
                : isMapping() ? "a map" : given() ? "a list" : "empty";
        fault("'" + key + "' is " + found + "; expected " + what
                + (found.matches("'\\$\\{\\w+:-.*") ? " (a default follows ':', not ':-')" : ""));
    }

    @Nullable
    String text() {
        if (node instanceof ScalarNode scalar) {
            String mistake = YamlLint.inScalar(scalar);
            if (mistake != null) {
                fault("'" + key + "' " + mistake);
                return null;
            }
            return Variables.fill(scalar.getValue(), source, line);
        }
        if (given()) {
            expected(isMapping() ? "one value (put quotes around text that starts with a brace)" : "one value");
        }
        return null;
    }

    String text(String fallback) {
        return requireNonNullElse(text(), fallback);
    }

    /** Text that is not empty, such as a parameter's name. */
    @Nullable
    String name() {
        return parsed("a name", text -> text.isEmpty() ? null : text);
    }

    String name(String fallback) {
        return requireNonNullElse(name(), fallback);
    }

    /** Parses the text. If the parser returns null, this reports that {@code what} was expected. */
    <T> @Nullable T parsed(String what, Function<String, @Nullable T> parser) {
        String text = text();
        T parsed = text == null ? null : parser.apply(text.strip());
        if (text != null && parsed == null) {
            expected(what);
        }
        return parsed;
    }

    @Nullable
    String matching(String pattern, String what) {
        return parsed(what, text -> text.matches(pattern) ? text : null);
    }

    int number(int fallback, int min) {
        Integer number = parsed("a whole number, at least " + min, text -> {
            String digits = text.replace("_", "");
            return digits.matches("\\+?\\d{1,9}") && Integer.parseInt(digits) >= min ? Integer.valueOf(digits) : null;
        });
        return requireNonNullElse(number, fallback);
    }

    boolean flag(boolean fallback) {
        String text = matching("(?i)true|false", "true or false");
        return text == null ? fallback : Boolean.parseBoolean(text);
    }

    /** One of some words; the first is the default. */
    String choice(String... words) {
        String text = text(words[0]);
        if (!List.of(words).contains(text)) {
            expected(String.join(" or ", words));
            return words[0];
        }
        return text;
    }

    /** A duration above zero; or zero itself, where that is the default. */
    Duration duration(Duration fallback) {
        Duration duration = parsed("a duration above zero, such as 250ms, 2s, 5m or 1h", text -> {
            Matcher matcher = DURATION.matcher(text);
            if (!matcher.matches()) {
                return null;
            }
            double nanos = Double.parseDouble(matcher.group(1)) * requireNonNull(NANOS.get(matcher.group(2)));
            return nanos < 1 && !fallback.isZero()
                    ? null
                    : Duration.ofNanos(Math.min(Math.round(nanos), MAX_DURATION.toNanos()));
        });
        return requireNonNullElse(duration, fallback);
    }

    long size(long fallback) {
        Long size = parsed("a size above zero, such as 512KB or 64MB", text -> {
            Matcher matcher = SIZE.matcher(text);
            if (!matcher.matches()) {
                return null;
            }
            int power = matcher.group(2) == null
                    ? 0
                    : 1 + "KMG".indexOf(matcher.group(2).toUpperCase(Locale.ROOT));
            long bytes = Math.round(Double.parseDouble(matcher.group(1)) * (1L << (10 * power)));
            return bytes > 0 ? Long.valueOf(bytes) : null;
        });
        return requireNonNullElse(size, fallback);
    }

    JsonPath path(JsonPath fallback) {
        return requireNonNullElse(path(), fallback);
    }

    @Nullable
    JsonPath path() {
        return parsed(
                "a dotted path such as data.items, which crosses arrays by itself",
                text -> text.isEmpty() || YamlLint.isForeignPath(text) ? null : JsonPath.of(text));
    }

    /** A file that the value names, relative to the routes file. */
    @Nullable
    Path file() {
        return parsed("a file's path", text -> text.isEmpty() || text.contains("\0") ? null : source.beside(text));
    }

    @Nullable
    String fileText() {
        Path file = file();
        try {
            return file == null ? null : new String(source.read(file), ISO_8859_1);
        } catch (IOException failure) {
            fault("'" + key + "' cannot be read from " + file + ": " + SourceFile.describe(failure));
            return null;
        }
    }

    /** Returns the entry that this value names, and reports an error if there is none. */
    <T> @Nullable T named(String kind, Map<String, T> known) {
        String name = text();
        return name == null ? null : named(name, kind, known);
    }

    <T> @Nullable T named(String name, String kind, Map<String, T> known) {
        if (!known.containsKey(name)) {
            fault("there is no " + kind + " '" + name + "'" + suggestion(name, known.keySet()));
        }
        return known.get(name);
    }

    static String suggestion(String name, Collection<String> known) {
        String nearest = Spelling.nearest(name, known);
        if (nearest != null) {
            return "; did you mean '" + nearest + "'?";
        }
        return known.isEmpty() || known.size() > 32 ? "" : "; expected one of " + String.join(", ", known);
    }

    /** A list's items; a single value counts as a list of one. */
    List<ConfigValue> items() {
        if (node instanceof SequenceNode list) {
            return list.getValue().stream()
                    .map(item ->
                            new ConfigValue(source, key, Math.max(line, YamlParser.line(item.getStartMark())), item))
                    .toList();
        }
        return given() ? List.of(this) : List.of();
    }

    <T> List<T> each(Function<ConfigValue, @Nullable T> reader) {
        if (node instanceof ScalarNode && text("").contains(",")) {
            fault("'" + key + "' is one value with a comma in it; write a list, as in [a, b]");
        }
        List<T> read = new ArrayList<>();
        for (ConfigValue item : items()) {
            if (!item.given()) {
                item.fault("'" + key + "' has an empty item");
            }
            T one = reader.apply(item);
            if (one != null) {
                read.add(one);
            }
        }
        return List.copyOf(read);
    }

    /** As {@link #each}, for a key where an empty list would mean nothing, or the opposite of what it says. */
    <T> List<T> atLeastOne(Function<ConfigValue, @Nullable T> reader) {
        if (given() && items().isEmpty()) {
            fault("'" + key + "' is an empty list; it needs at least one item");
        }
        return each(reader);
    }

    ConfigSection section() {
        if (given() && !isMapping()) {
            expected("a map");
        }
        return new ConfigSection(source, this, node instanceof MappingNode map ? map : null);
    }

    /** The value as JSON, where plain numbers and booleans keep their types. */
    Json json() {
        int[] left = {MAX_JSON_VALUES};
        return Json.of(out -> write(out, left, 0));
    }

    private void write(JsonWriter out, int[] left, int depth) {
        if (--left[0] < 0 || depth > 64) {
            fault("'" + key + "' is too large, or holds itself");
            out.value(Json.NULL);
        } else if (isMapping()) {
            out.beginObject();
            section().entries().forEach(entry -> entry.write(out.name(entry.key), left, depth + 1));
            out.endObject();
        } else if (isList()) {
            out.beginArray();
            items().forEach(item -> item.write(out, left, depth + 1));
            out.endArray();
        } else if (node instanceof ScalarNode scalar
                && scalar.isPlain()
                && scalar.getValue().matches("true|false|-?(0|[1-9]\\d*)(\\.\\d+)?([eE][-+]?\\d+)?")) {
            out.value(Json.parse(scalar.getValue()));
        } else {
            out.value(text());
        }
    }
}
