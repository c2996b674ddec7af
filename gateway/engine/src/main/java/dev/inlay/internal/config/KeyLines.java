package dev.inlay.internal.config;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Finds the line numbers of keys in a valid routes file, for tools that report on it after it was loaded. */
public final class KeyLines {
    private final ConfigValue value;

    private KeyLines(ConfigValue value) {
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
            return new KeyLines(new ConfigValue(source, "the file", 1, YamlParser.parse(source.read(file), source)));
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
        return new KeyLines(found);
    }

    /** The entries of a map, in the order in which they were read. */
    public List<KeyLines> entries() {
        return value.section().entries().stream().map(KeyLines::new).toList();
    }

    /** The items of a list. */
    public List<KeyLines> items() {
        return value.items().stream().map(KeyLines::new).toList();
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
