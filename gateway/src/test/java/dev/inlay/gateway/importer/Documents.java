package dev.inlay.gateway.importer;

import dev.inlay.gateway.internal.importer.Importer;
import dev.inlay.gateway.support.Rig;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;

/** Builds a small OpenAPI document. In its YAML, {@code @User} is a $ref, and {@code int} and {@code str} are types. */
final class Documents {
    private final StringBuilder top = new StringBuilder("openapi: 3.0.3\ninfo: {title: Shop}\n");
    private final StringBuilder paths = new StringBuilder();
    private final StringBuilder schemas = new StringBuilder();

    static Documents shop() {
        return new Documents();
    }

    static String operation(String parameters, String schema) {
        return "{parameters: [%s], responses: {200: {content: {application/json: {schema: %s}}}}}"
                .formatted(parameters, schema);
    }

    Documents with(String line) {
        top.append(line).append('\n');
        return this;
    }

    Documents schema(String name, String schema) {
        schemas.append("  ").append(name).append(": ").append(schema).append('\n');
        return this;
    }

    Documents path(String path, String item) {
        paths.append("  \"").append(path).append("\": ").append(item).append('\n');
        return this;
    }

    Documents get(String path, String parameters, String schema) {
        return path(path, "{get: " + operation(parameters, schema) + "}");
    }

    /** Adds a schema with these fields, and a GET that returns it. */
    Documents entity(String path, String name, String fields) {
        return schema(name, "{properties: {" + fields + "}}").get(path, "", "@" + name);
    }

    String draft(Rig rig) {
        String text = (top + "paths:\n" + paths + "x:\n" + schemas)
                .replaceAll("@([\\w-]+)", "{\\$ref: '#/x/$1'}")
                .replaceAll("\\bint\\b", "{type: integer}")
                .replaceAll("\\bstr\\b", "{type: string}");
        try {
            return Importer.draft(List.of(rig.write("api.yaml", text).toString()), Path.of(""))
                    .text();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
