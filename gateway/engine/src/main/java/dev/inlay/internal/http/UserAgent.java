package dev.inlay.internal.http;

import io.netty.util.AsciiString;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;

/** Names the gateway in the calls that it makes by itself. Some services refuse a request that names no client. */
public final class UserAgent {
    /** A jar's manifest would give the application's version where Inlay is a library, so a test holds this to the pom. */
    private static final AsciiString INLAY = AsciiString.cached("inlay/0.1.0");

    private UserAgent() {}

    /** Sets the header unless it is there, and returns the same headers. */
    public static MultiMap addTo(MultiMap headers) {
        return headers.contains(HttpHeaders.USER_AGENT) ? headers : headers.set(HttpHeaders.USER_AGENT, INLAY);
    }
}
