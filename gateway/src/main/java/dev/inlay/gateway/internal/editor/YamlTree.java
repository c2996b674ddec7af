package dev.inlay.gateway.internal.editor;

import dev.inlay.internal.config.YamlSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.Node;
import org.snakeyaml.engine.v2.nodes.NodeTuple;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/** Finds where a routes file writes each setting, through aliases and merges, and whether other settings share that text. */
final class YamlTree {
    /** The maps in which a key that starts with {@code x-} is a name, and is not ignored. */
    private static final Set<String> MAPS_OF_NAMES =
            Set.of("services", "resources", "find", "references", "links", "includes", "headers", "query");

    private static final Pattern ALIAS = Pattern.compile("(?:[\\s\\xA0:,\\[-]|#.*)*+(\\*[^\\s,\\]}]++)");

    /**
     * The place of one value in a map or a list.
     *
     * @param owner the map or list that has it in its own text
     * @param key null in a list
     * @param start where the value, or the alias that stands for it, starts in the text
     */
    record Slot(Node owner, @Nullable ScalarNode key, Node value, int start, int end, boolean alias) {}

    private final YamlSource source;
    private final Map<Node, List<Slot>> written = new IdentityHashMap<>();
    /** How many settings of the file each slot and each node stands for. */
    private final Map<Object, Integer> uses = new IdentityHashMap<>();

    private final Set<Node> mergedMaps = Collections.newSetFromMap(new IdentityHashMap<>());

    YamlTree(YamlSource source) {
        this.source = source;
        countUses(source.root(), "");
    }

    private void countUses(Node node, String name) {
        children(node).forEach((key, slot) -> {
            if (!key.startsWith("x-") || MAPS_OF_NAMES.contains(name)) {
                uses.merge(slot, 1, Integer::sum);
                // A second visit marks all that is below as shared, and a third would add nothing.
                if (uses.merge(slot.value, 1, Integer::sum) <= 2) {
                    countUses(slot.value, key);
                }
            }
        });
    }

    /** Whether several settings come from this slot, through a merge or an alias of something around it. */
    boolean isShared(Slot slot) {
        return uses.getOrDefault(slot, 0) > 1;
    }

    /** Whether several settings have this value, so that an edit inside it would change them all. */
    boolean isShared(Node value) {
        return uses.getOrDefault(value, 0) > 1;
    }

    /** Whether another map merges this one, and so would get a key that is added to it. */
    boolean isMerged(Node map) {
        return mergedMaps.contains(map);
    }

    /** The slot at a path of keys and list indexes; null if there is none. */
    @Nullable
    Slot find(List<String> path) {
        Slot slot = null;
        for (String key : path) {
            slot = children(slot == null ? source.root() : slot.value).get(key);
            if (slot == null) {
                return null;
            }
        }
        return slot;
    }

    /** A list's items by their index, or a map's values by their key, with its merges applied. */
    Map<String, Slot> children(Node node) {
        Map<String, Slot> children = new LinkedHashMap<>();
        collect(node, children, Collections.newSetFromMap(new IdentityHashMap<>()));
        return children;
    }

    private void collect(Node node, Map<String, Slot> children, Set<Node> merged) {
        if (!merged.add(node)) {
            return;
        }
        List<Node> merges = new ArrayList<>();
        for (Slot slot : written(node)) {
            if (slot.key == null) {
                children.put(Integer.toString(children.size()), slot);
            } else if (slot.key.isPlain() && slot.key.getValue().equals("<<")) {
                merges.addAll(slot.value instanceof SequenceNode list ? list.getValue() : List.of(slot.value));
            } else {
                children.putIfAbsent(slot.key.getValue(), slot);
            }
        }
        mergedMaps.addAll(merges);
        merges.forEach(merge -> collect(merge, children, merged));
    }

    /** The slots in a node's own text, in order. A merge is one slot. */
    List<Slot> written(Node node) {
        return written.computeIfAbsent(node, first -> {
            List<Slot> slots = new ArrayList<>();
            if (node instanceof MappingNode map) {
                for (NodeTuple pair : map.getValue()) {
                    if (pair.getKeyNode() instanceof ScalarNode key) {
                        slots.add(slot(node, key, pair.getValueNode(), source.end(key)));
                    }
                }
            } else if (node instanceof SequenceNode list) {
                for (Node item : list.getValue()) {
                    int after = slots.isEmpty() ? contentStart(list) : slots.get(slots.size() - 1).end;
                    slots.add(slot(node, null, item, after));
                }
            }
            return slots;
        });
    }

    private Slot slot(Node owner, @Nullable ScalarNode key, Node value, int after) {
        Matcher alias = ALIAS.matcher(source.text()).region(after, source.text().length());
        return source.start(value) < after && alias.lookingAt()
                ? new Slot(owner, key, value, alias.start(1), alias.end(1), true)
                : new Slot(owner, key, value, source.start(value), source.end(value), false);
    }

    /** The index at which a node starts after its anchor and tag. */
    int contentStart(Node node) {
        Matcher properties = Pattern.compile("(?:[&!]\\S*+(?:\\s|#.*)*+)*+")
                .matcher(source.text())
                .region(source.start(node), source.end(node));
        return properties.lookingAt() ? properties.end() : source.start(node);
    }
}
