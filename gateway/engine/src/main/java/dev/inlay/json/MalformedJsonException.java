package dev.inlay.json;

/** Thrown when bytes are not exactly one JSON value in UTF-8. The message never quotes them. */
public final class MalformedJsonException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    MalformedJsonException(String message) {
        super(message, null, false, false);
    }
}
