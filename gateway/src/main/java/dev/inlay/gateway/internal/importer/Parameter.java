package dev.inlay.gateway.internal.importer;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A parameter of an OpenAPI operation.
 *
 * @param owner the parameter's object in the document
 */
record Parameter(String name, MergedSchema schema, DocumentNode owner) {
    private static final Pattern MAXIMUM =
            Pattern.compile("(?i)\\b(?:max(?:imum)?(?: of|:)?|up to|at most) ([1-9]\\d{0,3})\\b");

    /** How a parameter takes several values. */
    enum Plurality {
        ONE,
        JOINED,
        REPEATED
    }

    static Parameter of(DocumentNode parameter) {
        // Swagger 2 has the schema's keywords on the parameter itself.
        return new Parameter(
                parameter.get("name").text(),
                new MergedSchema(parameter.get("schema").or(parameter)),
                parameter);
    }

    boolean isRequired() {
        return owner.get("required").isTrue();
    }

    Plurality plurality() {
        if (!schema.isArray()) {
            boolean several = description().matches("(?is).*\\bcomma.*") || name.matches("(?i).*(ids|[^a-z]in)]?");
            return several && !schema.type().equals("integer") ? Plurality.JOINED : Plurality.ONE;
        }
        if (!owner.get("schema").exists()) {
            return style().equals("multi") ? Plurality.REPEATED : Plurality.JOINED;
        }
        // Only the style "form" is exploded by default.
        DocumentNode explode = owner.get("explode");
        return (explode.exists() ? explode.isTrue() : style().matches("|form")) || style().equals("deepObject")
                ? Plurality.REPEATED
                : Plurality.JOINED;
    }

    /** What stands between its values when they are joined. */
    String separator() {
        return switch (style()) {
            case "pipeDelimited", "pipes" -> "|";
            case "spaceDelimited", "ssv" -> " ";
            case "tsv" -> "\t";
            default -> ",";
        };
    }

    /** Its name in a URL, where an array in the style {@code deepObject} has brackets. */
    String nameInUrl() {
        return schema.isArray() && style().equals("deepObject") && !name.endsWith("[]") ? name + "[]" : name;
    }

    private String style() {
        return owner.get("style").or(owner.get("collectionFormat")).text();
    }

    /** How many values it takes at most; empty if the document does not say. */
    String maximum() {
        Matcher stated = MAXIMUM.matcher(description());
        return schema.text("maxItems").matches("[1-9]\\d{0,5}")
                ? schema.text("maxItems")
                : stated.find() ? stated.group(1) : "";
    }

    String description() {
        return owner.get("description").text() + " " + schema.text("description");
    }
}
