package dev.inlay.gateway.internal.importer;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.model.Percent;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A value in an OpenAPI document, with any {@code $ref} already followed. Real documents often break the specification,
 * so a value that is missing or has the wrong type reads as empty.
 *
 * @param name the last segment of the {@code $ref} that led here, such as {@code User}, or empty if there was none
 */
public record DocumentNode(
        DocumentSet.Document document, @Nullable Object value, String name) {
    private static final int MAX_HOPS = 16;

    public static DocumentNode root(DocumentSet.Document document) {
        return new DocumentNode(document, document.root, "");
    }

    public boolean exists() {
        return value != null;
    }

    public DocumentNode get(String key) {
        return follow(value instanceof Map<?, ?> map ? map.get(key) : null);
    }

    /** Returns this node, or the other one if this one is missing. */
    public DocumentNode or(DocumentNode other) {
        return exists() ? this : other;
    }

    public List<String> keys() {
        return value instanceof Map<?, ?> map
                ? map.keySet().stream().map(String::valueOf).toList()
                : List.of();
    }

    public List<DocumentNode> items() {
        return value instanceof List<?> list ? list.stream().map(this::follow).toList() : List.of();
    }

    public String text() {
        return value == null || value instanceof Map || value instanceof List ? "" : value.toString();
    }

    public boolean isTrue() {
        return text().equalsIgnoreCase("true");
    }

    /** Resolves a reference such as {@code other.yaml#/paths/~1users} relative to this node's document. */
    public DocumentNode at(String reference) {
        int hash = reference.indexOf('#');
        String file = hash < 0 ? reference : reference.substring(0, hash);
        DocumentSet.Document target = file.isEmpty() ? document : document.documentSet.resolve(document, file);
        Object found = target == null ? null : target.root;
        String last = file.replaceAll("(?s).*/|\\.\\w+$", "");
        List<String> steps = List.of((hash < 0 ? "" : reference.substring(hash + 1)).split("/", -1));
        for (String step : steps.subList(1, steps.size())) {
            last = Percent.decode(step).replace("~1", "/").replace("~0", "~");
            if (found instanceof List<?> list && last.matches("\\d{1,9}") && Integer.parseInt(last) < list.size()) {
                found = list.get(Integer.parseInt(last));
            } else {
                found = found instanceof Map<?, ?> map ? map.get(last) : null;
            }
        }
        return new DocumentNode(
                requireNonNullElse(target, document), steps.get(0).isEmpty() ? found : null, last);
    }

    private DocumentNode follow(@Nullable Object child) {
        DocumentNode node = new DocumentNode(document, child, "");
        for (int hops = 0; node.value instanceof Map<?, ?> map && map.get("$ref") instanceof String reference; hops++) {
            if (hops == MAX_HOPS) {
                return new DocumentNode(document, null, "");
            }
            node = node.at(reference);
        }
        return node;
    }
}
