package dev.inlay.gateway.internal.importer;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.model.Percent;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A place in a document, after any {@code $ref}. Real documents bend their specification, so whatever is missing or of
 * the wrong form reads as empty.
 *
 * @param name the last step of the {@code $ref} that led here, such as {@code User}; else empty
 */
record DocumentNode(DocumentSet.Document document, @Nullable Object value, String name) {
    private static final int MAX_HOPS = 16;

    static DocumentNode root(DocumentSet.Document document) {
        return new DocumentNode(document, document.root, "");
    }

    boolean exists() {
        return value != null;
    }

    DocumentNode get(String key) {
        return follow(value instanceof Map<?, ?> map ? map.get(key) : null);
    }

    /** This, or the other if this is missing. */
    DocumentNode or(DocumentNode other) {
        return exists() ? this : other;
    }

    List<String> keys() {
        return value instanceof Map<?, ?> map
                ? map.keySet().stream().map(String::valueOf).toList()
                : List.of();
    }

    List<DocumentNode> items() {
        return value instanceof List<?> list ? list.stream().map(this::follow).toList() : List.of();
    }

    String text() {
        return value == null || value instanceof Map || value instanceof List ? "" : value.toString();
    }

    boolean isTrue() {
        return text().equalsIgnoreCase("true");
    }

    /** What a reference such as {@code other.yaml#/paths/~1users} names, seen from here. */
    DocumentNode at(String reference) {
        int hash = reference.indexOf('#');
        String file = hash < 0 ? reference : reference.substring(0, hash);
        DocumentSet.Document target = file.isEmpty() ? document : document.library.beside(document, file);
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
        DocumentNode part = new DocumentNode(document, child, "");
        for (int hops = 0; part.value instanceof Map<?, ?> map && map.get("$ref") instanceof String reference; hops++) {
            if (hops == MAX_HOPS) {
                return new DocumentNode(document, null, "");
            }
            part = part.at(reference);
        }
        return part;
    }
}
