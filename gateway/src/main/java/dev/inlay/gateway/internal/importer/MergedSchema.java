package dev.inlay.gateway.internal.importer;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A schema, with its {@code allOf}, {@code oneOf} and {@code anyOf} folded into one. */
final class MergedSchema {
    private static final int MAX_PARTS = 200;
    private static final int MAX_FIELD_NAME = 200;
    /** A comma splits a composite key, and the rest is refused as JSONPath. */
    private static final Pattern UNSPELLABLE = Pattern.compile(",|^\\.|^\\$(\\.|$)|\\[(\\*|\\d*)]");

    private final List<DocumentNode> parts = new ArrayList<>();
    private final List<DocumentNode> alternatives = new ArrayList<>();
    private @Nullable Map<String, MergedSchema> fields;

    MergedSchema(DocumentNode schema) {
        add(schema);
    }

    private MergedSchema(List<DocumentNode> schemas) {
        schemas.forEach(this::add);
        alternatives.addAll(schemas);
    }

    /** The schemas of which a value has one: its {@code oneOf} and {@code anyOf}, and those of its owner's. */
    List<MergedSchema> alternatives() {
        return Stream.concat(
                        alternatives.stream(),
                        Stream.of("oneOf", "anyOf")
                                .flatMap(key -> all(key).stream())
                                .flatMap(list -> list.items().stream()))
                .map(MergedSchema::new)
                .toList();
    }

    private void add(DocumentNode schema) {
        if (schema.exists()
                && parts.size() < MAX_PARTS
                && parts.stream().noneMatch(part -> part.value() == schema.value())) {
            parts.add(schema);
            Stream.of("allOf", "oneOf", "anyOf")
                    .flatMap(key -> schema.get(key).items().stream())
                    .forEach(this::add);
        }
    }

    /** The name of the schema that it is, or wraps; empty for one that is written in place. */
    String name() {
        return parts.stream()
                .map(DocumentNode::name)
                .filter(name -> !name.isEmpty())
                .findFirst()
                .orElse("");
    }

    /** Whether both are the same named schema. */
    boolean isSame(MergedSchema other) {
        Object own = origin();
        return own != null && own == other.origin();
    }

    private @Nullable Object origin() {
        for (DocumentNode part : parts) {
            if (!part.name().isEmpty()) {
                return part.value();
            }
            if (part.get("properties").exists()) {
                break;
            }
        }
        return null;
    }

    /** The first value of a keyword, such as {@code pattern}; empty if there is none. */
    String text(String keyword) {
        return parts.stream()
                .map(part -> part.get(keyword).text())
                .filter(text -> !text.isEmpty())
                .findFirst()
                .orElse("");
    }

    /** Its type other than null; empty if it states none. */
    String type() {
        return parts.stream()
                .map(part -> part.get("type"))
                .flatMap(type -> Stream.concat(Stream.of(type), type.items().stream()))
                .map(DocumentNode::text)
                .filter(type -> !type.isEmpty() && !type.equals("null"))
                .map(type -> type.equals("number") ? "integer" : type)
                .findFirst()
                .orElse("");
    }

    boolean isArray() {
        return type().equals("array") || (type().isEmpty() && !all("items").isEmpty());
    }

    boolean isObject() {
        return !isArray() && !fields().isEmpty() && (type().isEmpty() || type().equals("object"));
    }

    /** Whether its values can be keys. */
    boolean isKey() {
        return type().matches("string|integer") || (type().isEmpty() && !isArray() && fields().isEmpty());
    }

    /** An array's element; anything else is its own. */
    MergedSchema element() {
        return isArray() ? new MergedSchema(all("items")) : this;
    }

    /** The one value that it allows, or its default; else empty. */
    String fixedValue() {
        List<DocumentNode> allowed =
                all("enum").stream().flatMap(values -> values.items().stream()).toList();
        return allowed.size() == 1 ? allowed.get(0).text() : text("const").isEmpty() ? text("default") : text("const");
    }

    /** Its fields, less those whose names a path in the routes file cannot spell. */
    Map<String, MergedSchema> fields() {
        if (fields == null) {
            Map<String, List<DocumentNode>> found = new LinkedHashMap<>();
            for (DocumentNode properties : all("properties")) {
                properties.keys().stream()
                        .filter(MergedSchema::canBeSpelt)
                        .forEach(name -> found.computeIfAbsent(name, first -> new ArrayList<>())
                                .add(properties.get(name)));
            }
            Map<String, MergedSchema> shapes = new LinkedHashMap<>();
            found.forEach((name, schemas) -> shapes.put(name, new MergedSchema(schemas)));
            fields = shapes;
        }
        return fields;
    }

    /** The fields of it and of the objects in it, by dotted path, the shallowest first. */
    Map<String, MergedSchema> paths(int depth) {
        Map<String, MergedSchema> paths = new LinkedHashMap<>(fields());
        if (depth > 1) {
            fields().forEach((name, field) -> {
                if (field.isObject()) {
                    field.paths(depth - 1).forEach((below, shape) -> paths.putIfAbsent(name + "." + below, shape));
                }
            });
        }
        return paths;
    }

    private static boolean canBeSpelt(String name) {
        return !name.isEmpty()
                && name.length() <= MAX_FIELD_NAME
                && name.equals(name.strip())
                && !UNSPELLABLE.matcher(name).find();
    }

    private List<DocumentNode> all(String keyword) {
        return parts.stream()
                .map(part -> part.get(keyword))
                .filter(DocumentNode::exists)
                .toList();
    }
}
