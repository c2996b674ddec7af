package dev.inlay.internal.identity;

import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.Set;
import java.util.StringJoiner;

/** Keeps only the cookies that {@code caller.cookies} lists, in their order and with their values as they were sent. */
public record CookieFilter(Set<String> names) {
    /** Returns a {@code Cookie} header's value with only the listed cookies. It is empty if there are none. */
    public String filter(String header) {
        StringJoiner kept = new StringJoiner("; ");
        for (String cookie : header.split(";", -1)) {
            int equals = cookie.indexOf('=');
            if (equals > 0 && names.contains(cookie.substring(0, equals).trim())) {
                kept.add(cookie.trim());
            }
        }
        return kept.toString();
    }

    /** Removes the other cookies from these headers. */
    public void applyTo(MultiMap headers) {
        String kept = filter(String.join(";", headers.getAll(HttpHeaders.COOKIE)));
        headers.remove(HttpHeaders.COOKIE);
        if (!kept.isEmpty()) {
            headers.set("Cookie", kept);
        }
    }
}
