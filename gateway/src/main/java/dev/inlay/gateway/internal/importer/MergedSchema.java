package dev.inlay.gateway.internal.importer;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A JSON schema with its {@code allOf}, {@code oneOf} and {@code anyOf} parts merged into one view. */
final class MergedSchema {
    private static final int MAX_PARTS = 200;
    private static final int MAX_FIELD_NAME = 200;
    /** A comma splits a composite key, and the rest is refused as JSONPath. */
    private static final Pattern UNSUPPORTED_NAME = Pattern.compile(",|^\\.|^\\$(\\.|$)|\\[(\\*|\\d*)]");

    private final List<DocumentNode> parts = new ArrayList<>();
    private @Nullable Map<String, MergedSchema> fields;
    private @Nullable MergedSchema element;

    MergedSchema(DocumentNode schema) {
        add(schema);
    }

    private MergedSchema(List<DocumentNode> schemas) {
        schemas.forEach(this::add);
    }

    /** Returns the members of its {@code oneOf} and {@code anyOf}, and of theirs. */
    List<MergedSchema> variants() {
        return Stream.of("oneOf", "anyOf")
                .flatMap(key -> all(key).stream())
                .flatMap(list -> list.items().stream())
                .filter(member -> !member.get("oneOf").or(member.get("anyOf")).exists())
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

    /** Whether the other is a named schema that this one is, extends or has as a variant. */
    boolean includes(MergedSchema other) {
        Object theirs = other.origin();
        return theirs != null && parts.stream().anyMatch(part -> part.value() == theirs);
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

    /** Whether one of its variants is a key, as where a field holds either an ID or the entity. */
    boolean mayBeKey() {
        return variants().stream()
                .anyMatch(variant -> variant.type().matches("string|integer")
                        && variant.allowedValues().isEmpty());
    }

    boolean isUuid() {
        return text("format").matches("(?i)[ug]uid");
    }

    /** Whether it is a number that may have a fraction, which {@link #type} does not tell from an integer. */
    boolean isDecimal() {
        return text("type").equals("number");
    }

    /** Whether it is a HAL resource or page. */
    boolean isHal() {
        return fields().containsKey("_links");
    }

    /** Whether it is HAL whose {@code _links} the document does not list, as springdoc writes it. */
    boolean hasOpenLinks() {
        MergedSchema links = fields().get("_links");
        return links != null && !links.isArray() && links.fields().isEmpty();
    }

    /** The values of its {@code enum} or {@code const}; empty if it allows any. */
    List<String> allowedValues() {
        return Stream.concat(all("enum").stream().flatMap(values -> values.items().stream()), all("const").stream())
                .map(DocumentNode::text)
                .distinct()
                .toList();
    }

    /** Returns the schema of an array's elements, or this schema if it is not an array. */
    MergedSchema element() {
        if (element == null) {
            element = isArray() ? new MergedSchema(all("items")) : this;
        }
        return element;
    }

    /** The one value that it allows, or its default; else empty. */
    String fixedValue() {
        List<String> allowed = allowedValues();
        return allowed.size() == 1 ? allowed.get(0) : text("default");
    }

    /** Returns its fields, except those whose names a path in the routes file cannot express. */
    Map<String, MergedSchema> fields() {
        if (fields == null) {
            Map<String, List<DocumentNode>> found = new LinkedHashMap<>();
            for (DocumentNode properties : all("properties")) {
                properties.keys().stream()
                        .filter(MergedSchema::isSupportedName)
                        .forEach(name -> found.computeIfAbsent(name, first -> new ArrayList<>())
                                .add(properties.get(name)));
            }
            Map<String, MergedSchema> merged = new LinkedHashMap<>();
            found.forEach((name, schemas) -> merged.put(name, new MergedSchema(schemas)));
            fields = merged;
        }
        return fields;
    }

    /** Returns its fields and those of nested objects by dotted path, the shallowest first. */
    Map<String, MergedSchema> paths(int depth) {
        Map<String, MergedSchema> paths = new LinkedHashMap<>(fields());
        if (depth > 1) {
            fields().forEach((name, field) -> {
                if (field.isObject()) {
                    field.paths(depth - 1).forEach((below, schema) -> paths.putIfAbsent(name + "." + below, schema));
                }
            });
        }
        return paths;
    }

    private static boolean isSupportedName(String name) {
        return !name.isEmpty()
                && name.length() <= MAX_FIELD_NAME
                && name.equals(name.strip())
                && !UNSUPPORTED_NAME.matcher(name).find();
    }

    private List<DocumentNode> all(String keyword) {
        return parts.stream()
                .map(part -> part.get(keyword))
                .filter(DocumentNode::exists)
                .toList();
    }
}
