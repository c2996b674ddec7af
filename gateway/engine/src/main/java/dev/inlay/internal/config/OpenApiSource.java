package dev.inlay.internal.config;

import dev.inlay.model.Extensions;
import java.nio.file.Path;

/**
 * A service's {@code openapi}: where its own document is. Only {@code inlay openapi} opens it, so serving never depends
 * on it.
 *
 * @param location a URL, or a file's absolute path
 */
public record OpenApiSource(String location) {
    /** Adds the service's setting to its extensions, if it has one. */
    static Extensions read(ConfigValue value, Extensions extensions) {
        String text = value.text("").strip();
        if (text.matches("(?is)https?://.+")) {
            return extensions.with(new OpenApiSource(text));
        }
        if (text.contains("://")) {
            value.expected("a file's path, or an http:// or https:// URL");
        }
        Path file = text.isEmpty() ? null : value.file();
        return file == null ? extensions : extensions.with(new OpenApiSource(file.toString()));
    }

    /** Shows no location: a URL may hold credentials, and the place of a document changes no lookup. */
    @Override
    public String toString() {
        return "OpenApiSource";
    }
}
