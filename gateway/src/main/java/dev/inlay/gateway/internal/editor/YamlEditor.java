package dev.inlay.gateway.internal.editor;

import dev.inlay.gateway.internal.editor.YamlTree.Slot;
import dev.inlay.internal.config.YamlSource;
import dev.inlay.json.Json;
import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.snakeyaml.engine.v2.common.FlowStyle;
import org.snakeyaml.engine.v2.common.ScalarStyle;
import org.snakeyaml.engine.v2.nodes.MappingNode;
import org.snakeyaml.engine.v2.nodes.ScalarNode;
import org.snakeyaml.engine.v2.nodes.SequenceNode;

/**
 * Changes single settings of a routes file in its text, so that every other byte stays: comments, layout, anchors,
 * variables, line endings and the encoding. It is immutable, and each edit returns the editor of the new text.
 *
 * <p>A path is a list of keys and list indexes. An edit never changes a second setting through an anchor.
 */
public final class YamlEditor {
    private static final Pattern PLAIN =
            Pattern.compile("(?!null$|Null$|NULL$)(\\.|[\\p{L}\\p{N}_][\\p{L}\\p{N}_.*-]*)");
    private static final Pattern LINE_BREAK = Pattern.compile("\r\n?|\n");

    /** Says why an edit cannot be made. */
    public static final class Refused extends RuntimeException {
        private static final long serialVersionUID = 1L;

        private final boolean shared;

        private Refused(String why, boolean shared) {
            super(why);
            this.shared = shared;
        }

        /** Whether the only reason is that other settings share the text. */
        public boolean isShared() {
            return shared;
        }
    }

    private final Path file;
    private final YamlSource source;
    private final YamlTree tree;

    /** The path only names the file in errors. */
    public YamlEditor(Path file, byte[] bytes) {
        this.file = file;
        this.source = new YamlSource(file, bytes);
        this.tree = new YamlTree(source);
    }

    public String text() {
        return source.text();
    }

    public byte[] bytes() {
        return source.encode(source.text());
    }

    /** The keys of the map at a path, or the indexes of the list; empty for anything else. */
    public List<String> keys(List<String> path) {
        Slot slot = tree.find(path);
        return slot == null
                ? List.of()
                : List.copyOf(tree.children(slot.value()).keySet());
    }

    /** Sets a key of the map at a path. A lookup that is written as its URL alone becomes a map. */
    public YamlEditor set(List<String> path, String key, String value) {
        Slot slot = tree.find(path);
        if (slot == null || slot.value() instanceof SequenceNode) {
            throw new Refused("the file has no map there", false);
        }
        if (slot.value() instanceof ScalarNode url) {
            return expand(slot, url, pair(key, value));
        }
        Slot old = tree.children(slot.value()).get(key);
        if (old != null
                && !(old.value() instanceof ScalarNode scalar
                        && !scalar.getValue().contains("${"))) {
            throw new Refused(
                    old.value() instanceof ScalarNode
                            ? "its value comes from a variable"
                            : "its value is not a single word",
                    false);
        }
        boolean inherited = old != null && old.owner() != slot.value();
        if (old == null || (inherited && !isOwn(old))) {
            refuseIf(tree.isShared(slot.value()) || tree.isMerged(slot.value()));
            return insert((MappingNode) slot.value(), pair(key, value));
        }
        return old.value() instanceof ScalarNode scalar && scalar.getValue().equals(value) ? this : write(old, value);
    }

    /** Changes the single value at a path, or each value of the list there. The change sees {@code ${NAME}}s unfilled. */
    public YamlEditor change(List<String> path, UnaryOperator<String> change) {
        Slot slot = tree.find(path);
        if (slot != null && slot.value() instanceof ScalarNode scalar) {
            String changed = change.apply(scalar.getValue());
            return changed.equals(scalar.getValue()) ? this : write(slot, changed);
        }
        YamlEditor edited = this;
        if (slot != null && slot.value() instanceof SequenceNode) {
            for (String index : keys(path)) {
                edited = edited.change(below(path, index), change);
            }
        }
        return edited;
    }

    /** Renames the last key of a path. */
    public YamlEditor rename(List<String> path, String name) {
        Slot slot = tree.find(path);
        ScalarNode key = slot == null ? null : slot.key();
        if (slot == null || key == null || key.getValue().equals(name)) {
            return this;
        }
        refuseIf(tree.isShared(slot));
        return splice(tree.contentStart(key), source.end(key), scalar(name, key.getScalarStyle()));
    }

    public static List<String> below(List<String> path, String... keys) {
        return Stream.concat(path.stream(), Stream.of(keys)).toList();
    }

    private boolean isOwn(Slot slot) {
        return !tree.isShared(slot) && (slot.alias() || !tree.isShared(slot.value()));
    }

    private static void refuseIf(boolean shared) {
        if (shared) {
            throw new Refused("other settings share that text through an anchor", true);
        }
    }

    private YamlEditor write(Slot slot, String value) {
        refuseIf(!isOwn(slot));
        ScalarNode old = oneLine(slot);
        if (slot.alias()) {
            return splice(slot.start(), slot.end(), scalar(value, ScalarStyle.PLAIN));
        }
        int start = tree.contentStart(old);
        String written = text().substring(start, slot.end());
        // A URL that could stand without quotes still can, since only a variable's name in it has changed.
        boolean staysPlain = old.isPlain() && written.contains("{") && value.matches("/[^\\s]*");
        String replacement = staysPlain ? value : scalar(value, old.getScalarStyle());
        return splice(start, slot.end(), written.isEmpty() ? " " + replacement : replacement);
    }

    private ScalarNode oneLine(Slot slot) {
        if (LINE_BREAK.matcher(text().substring(slot.start(), slot.end())).find()) {
            throw new Refused("its value is written on several lines", false);
        }
        return (ScalarNode) slot.value();
    }

    private YamlEditor expand(Slot slot, ScalarNode url, String pair) {
        refuseIf(tree.isShared(slot));
        String written = text().substring(slot.start(), slot.end());
        if (oneLine(slot).isPlain() && !slot.alias()) {
            written = text().substring(slot.start(), tree.contentStart(url))
                    + scalar(url.getValue(), ScalarStyle.DOUBLE_QUOTED);
        }
        return splice(slot.start(), slot.end(), "{" + name("url") + ": " + written + ", " + pair + "}");
    }

    private YamlEditor insert(MappingNode map, String pair) {
        List<Slot> slots = tree.written(map);
        if (slots.isEmpty()) {
            int inside = tree.contentStart(map) + 1;
            return splice(inside, inside, pair);
        }
        return map.getFlowStyle() == FlowStyle.FLOW
                ? appendInBraces(slots.get(slots.size() - 1), pair)
                : insertLine(slots, pair);
    }

    /** A map that has a line for each key gets a new line, and a comment stays on the line that it was on. */
    private YamlEditor appendInBraces(Slot last, String pair) {
        String indent = before(keyStart(last));
        int end = lineEnd(last.end());
        Matcher rest = Pattern.compile("[ \\t]*(,?)[ \\t]*(#.*)?").matcher(text().substring(last.end(), end));
        if (!indent.isBlank() || !rest.matches()) {
            return splice(last.end(), last.end(), ", " + pair);
        }
        String comma = rest.group(1);
        return splice(
                last.end(), end, (comma.isEmpty() ? "," : "") + rest.group() + lineBreak() + indent + pair + comma);
    }

    /** The new line follows the last key that takes one line, and so comes before the nested maps after it. */
    private YamlEditor insertLine(List<Slot> slots, String pair) {
        int first = keyStart(slots.get(0));
        String indent = " ".repeat(before(first).length());
        for (int i = slots.size() - 1; i >= 0; i--) {
            int end = lineEnd(keyStart(slots.get(i)));
            if (slots.get(i).end() <= end) {
                return splice(end, end, lineBreak() + indent + pair);
            }
        }
        return splice(first, first, pair + lineBreak() + indent);
    }

    private int keyStart(Slot slot) {
        return slot.key() == null ? slot.start() : source.start(slot.key());
    }

    /** The part of a line before an index. */
    private String before(int index) {
        int lineStart = Math.max(text().lastIndexOf('\n', index), text().lastIndexOf('\r', index)) + 1;
        return text().substring(lineStart, index);
    }

    private int lineEnd(int index) {
        Matcher end = LINE_BREAK.matcher(text());
        return end.find(index) ? end.start() : text().length();
    }

    private String lineBreak() {
        Matcher first = LINE_BREAK.matcher(text());
        return first.find() ? first.group() : "\n";
    }

    private String pair(String key, String value) {
        return name(key) + ": " + scalar(value, ScalarStyle.PLAIN);
    }

    private String name(String key) {
        return scalar(key, ScalarStyle.PLAIN);
    }

    /** Writes a value in the style that is asked for, or in double quotes if it needs them or the file is JSON. */
    private String scalar(String value, ScalarStyle style) {
        if (style == ScalarStyle.SINGLE_QUOTED) {
            return "'" + value.replace("'", "''") + "'";
        }
        boolean plain = style == ScalarStyle.PLAIN
                && (isJson() ? value.matches("[1-9]\\d*") : PLAIN.matcher(value).matches());
        return plain ? value : Json.string(value).toString();
    }

    private boolean isJson() {
        return text().startsWith("{", source.start(source.root()))
                && tree.written(source.root()).stream()
                        .noneMatch(slot -> slot.key() != null && slot.key().isPlain());
    }

    private YamlEditor splice(int from, int to, String replacement) {
        return new YamlEditor(file, source.encode(text().substring(0, from) + replacement + text().substring(to)));
    }
}
