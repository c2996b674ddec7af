package dev.inlay.gateway.internal.importer;

/** Why a source cannot be imported, in one line. */
public final class InvalidDocument extends RuntimeException {
    private static final long serialVersionUID = 1L;

    InvalidDocument(String source, String why) {
        super(YamlQuoting.oneLine(source + ": " + why), null, false, false);
    }
}
