package dev.inlay.gateway.internal.importer;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A query parameter of an OpenAPI operation.
 *
 * @param owner the parameter's object in the document
 */
record Parameter(String name, MergedSchema schema, DocumentNode owner) {
    private static final Pattern MAXIMUM =
            Pattern.compile("(?i)\\b(?:max(?:imum)?(?: of|:)?|up to|at most) ([1-9]\\d{0,3})\\b");

    /** How a parameter takes several values. */
    enum Plurality {
        ONE,
        COMMAS,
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
            return several && !schema.type().equals("integer") ? Plurality.COMMAS : Plurality.ONE;
        }
        if (!owner.get("schema").exists()) {
            String format = owner.get("collectionFormat").text();
            return format.equals("multi")
                    ? Plurality.REPEATED
                    : format.matches("|csv") ? Plurality.COMMAS : Plurality.ONE;
        }
        if (!owner.get("explode").text().equalsIgnoreCase("false")) {
            return Plurality.REPEATED;
        }
        return owner.get("style").text().matches("|form") ? Plurality.COMMAS : Plurality.ONE;
    }

    /** How many values it takes at most; empty if the document does not say. */
    String maximum() {
        Matcher stated = MAXIMUM.matcher(description());
        return schema.text("maxItems").matches("[1-9]\\d{0,5}")
                ? schema.text("maxItems")
                : stated.find() ? stated.group(1) : "";
    }

    private String description() {
        return owner.get("description").text() + " " + schema.text("description");
    }
}
