package dev.inlay.gateway.internal.telemetry;

import dev.inlay.internal.http.Paths;
import java.util.regex.Pattern;

/** Reduces a request target to a path that is safe for logs and traces, without the parts that may hold credentials. */
final class TargetRedaction {
    private static final int MAX_LENGTH = 2048;
    /** Where credentials travel in a URL: before the host, in a segment's parameters, and behind the path. */
    private static final Pattern PRIVATE = Pattern.compile("(?s)^[^/?#]+(//[^/?#]*)?|;[^/?#]*|[?#].*");

    private TargetRedaction() {}

    static String path(String target) {
        String path = PRIVATE.matcher(Paths.fromWire(target)).replaceAll("");
        return path.length() > MAX_LENGTH ? path.substring(0, MAX_LENGTH) : path;
    }
}
