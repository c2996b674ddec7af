package dev.inlay.gateway.internal.importer;

import java.util.stream.Stream;

/**
 * A field in the rows of a resource, which may turn out to be a reference.
 *
 * @param path its dotted path from the row
 * @param owner the object that has it, which is the row or an object within it
 * @param many whether it, or an object on the way to it, is an array
 */
record RowField(DraftResource holder, String path, String name, MergedSchema schema, MergedSchema owner, boolean many) {
    static Stream<RowField> of(DraftResource holder) {
        return fields(holder, "", holder.row(), false);
    }

    /** The fields of the object, or of the objects, that it holds. */
    Stream<RowField> children() {
        return fields(holder, path + ".", value(), many);
    }

    private static Stream<RowField> fields(DraftResource holder, String prefix, MergedSchema owner, boolean many) {
        return owner.fields().entrySet().stream()
                .map(field -> new RowField(
                        holder,
                        prefix + field.getKey(),
                        field.getKey(),
                        field.getValue(),
                        owner,
                        many || field.getValue().isArray()));
    }

    /** The schema of its value, or of each value if it is an array. */
    MergedSchema value() {
        return schema.element();
    }

    boolean isNested() {
        return !path.equals(name);
    }

    /** The name of the object that has it; empty for a field of the row itself. */
    String ownerName() {
        return isNested() ? path.substring(0, path.length() - name.length() - 1).replaceFirst("(?s).*\\.", "") : "";
    }

    /** The name that says what it holds. JSON:API, for one, has an author's ID in {@code author.data}. */
    String meaningfulName() {
        return isNested() && name.matches("data|entity|node") ? ownerName() : name;
    }

    Description description() {
        String own = schema.text("description");
        return new Description(own.isEmpty() ? value().text("description") : own);
    }
}
