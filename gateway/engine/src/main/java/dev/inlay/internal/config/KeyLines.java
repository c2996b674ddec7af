package dev.inlay.internal.config;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Finds the line numbers of keys in a valid routes file, for tools that report on it after it was loaded. */
public final class KeyLines {
    private final ConfigValue value;
    private final List<String> path;

    private KeyLines(ConfigValue value, List<String> path) {
        this.path = path;
        this.value = value;
    }

    /**
     * Reads a file and returns its top level. It blocks.
     *
     * @throws InvalidRoutesFile if the file cannot be read or parsed
     */
    public static KeyLines of(Path file) {
        SourceFile source = new SourceFile(file, Map.of());
        try {
            return new KeyLines(
                    new ConfigValue(source, "the file", 1, YamlParser.parse(source.read(file), source)), List.of());
        } catch (IOException failure) {
            throw new InvalidRoutesFile(List.of(file + ": cannot be read: " + SourceFile.describe(failure)));
        }
    }

    /** Descends through these keys, following anchors and merges. */
    public KeyLines at(String... keys) {
        ConfigValue found = value;
        for (String key : keys) {
            found = found.section().get(key);
        }
        return below(found, keys);
    }

    private KeyLines below(ConfigValue found, String... keys) {
        return new KeyLines(found, Stream.concat(path.stream(), Stream.of(keys)).toList());
    }

    /** The keys and list indexes that lead here from the top level. */
    public List<String> path() {
        return path;
    }

    /** The entries of a map, in the order in which they were read. */
    public List<KeyLines> entries() {
        return value.section().entries().stream()
                .map(entry -> below(entry, entry.key()))
                .toList();
    }

    /** The items of a list. */
    public List<KeyLines> items() {
        List<ConfigValue> items = value.items();
        return IntStream.range(0, items.size())
                .mapToObj(i -> value.isList() ? below(items.get(i), Integer.toString(i)) : this)
                .toList();
    }

    /** Whether the file has a value here. */
    public boolean exists() {
        return value.given();
    }

    /** The key's line; for one that is not given, the line of the nearest key above it. */
    public int line() {
        return value.line();
    }
}
