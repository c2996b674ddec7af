package dev.inlay.gateway.internal.importer;

import dev.inlay.gateway.internal.discovery.YamlQuoting;

/** Thrown when a source cannot be imported. Its message is one line for the user. */
public final class InvalidDocument extends RuntimeException {
    private static final long serialVersionUID = 1L;

    InvalidDocument(String source, String why) {
        super(YamlQuoting.oneLine(source + ": " + why), null, false, false);
    }
}
