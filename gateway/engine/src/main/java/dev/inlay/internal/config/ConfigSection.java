package dev.inlay.internal.config;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/**
 * A YAML mapping in the routes file, with {@code <<} merges applied. It records which keys are read, and reports the
 * others as unknown.
 */
final class ConfigSection {
    private final SourceFile source;
    private final ConfigValue parent;
    private final Map<String, ConfigValue> values = new LinkedHashMap<>();
    private final Set<String> knownKeys = new LinkedHashSet<>();

    ConfigSection(SourceFile source, ConfigValue parent, @Nullable MappingNode node) {
        this.source = source;
        this.parent = parent;
        if (node != null) {
            add(node, Collections.newSetFromMap(new IdentityHashMap<>()));
        }
    }

    /** A map in which every key has its default. */
    static ConfigSection empty() {
        return ConfigValue.absent().section();
    }

    private void add(MappingNode map, Set<Node> merged) {
        if (!merged.add(map)) {
            return;
        }
        Map<String, Integer> lines = new HashMap<>();
        List<Node> merges = new ArrayList<>();
        for (NodeTuple pair : map.getValue()) {
            int line = YamlParser.line(pair.getKeyNode().getStartMark());
            if (!(pair.getKeyNode() instanceof ScalarNode key)) {
                source.fault(line, "a key must be plain text");
            } else if (key.isPlain() && key.getValue().equals("<<")) {
                merges.addAll(
                        pair.getValueNode() instanceof SequenceNode list
                                ? list.getValue()
                                : List.of(pair.getValueNode()));
            } else {
                Integer first = lines.putIfAbsent(key.getValue(), line);
                if (first != null) {
                    source.fault(line, "duplicate key '" + key.getValue() + "', first given on line " + first);
                }
                values.putIfAbsent(key.getValue(), new ConfigValue(source, key.getValue(), line, pair.getValueNode()));
            }
        }
        for (Node merge : merges) {
            if (merge instanceof MappingNode other) {
                add(other, merged);
            } else {
                source.fault(YamlParser.line(merge.getStartMark()), "'<<' merges a map, or a list of maps");
            }
        }
    }

    ConfigValue get(String key) {
        knownKeys.add(key);
        ConfigValue value = values.get(key);
        return value != null ? value : new ConfigValue(source, key, parent.line(), null);
    }

    ConfigValue require(String key) {
        ConfigValue value = get(key);
        // If the parent is not a map, that error is already reported and is the only one to fix.
        if (!value.given() && (parent.isMapping() || !parent.given())) {
            value.fault("'" + parent.key() + "' needs '" + key + "'");
        }
        return value;
    }

    /** All entries, for a map whose keys are names. */
    List<ConfigValue> entries() {
        return List.copyOf(values.values());
    }

    /**
     * Reports the keys that were never read. It skips {@code x-} keys, which hold anchors, and {@code $schema}, which
     * is for editors.
     */
    void finish() {
        values.forEach((key, value) -> {
            if (!knownKeys.contains(key) && !key.startsWith("x-") && !key.equals("$schema")) {
                value.fault("unknown key '" + key + "'" + ConfigValue.suggestion(key, knownKeys));
            }
        });
    }
}
