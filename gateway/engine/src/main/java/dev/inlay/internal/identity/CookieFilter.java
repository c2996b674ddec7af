package dev.inlay.internal.identity;

import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import java.util.StringJoiner;

/**
 * Keeps only the cookies that {@code caller.cookies} lists, in their order and with their values as they were sent.
 *
 * @param names sorted
 */
public record CookieFilter(List<String> names) {
    /** Returns the headers without the other cookies. It leaves the given headers unchanged. */
    public MultiMap apply(MultiMap headers) {
        if (!headers.contains(HttpHeaders.COOKIE)) {
            return headers;
        }
        StringJoiner kept = new StringJoiner("; ");
        for (String line : headers.getAll(HttpHeaders.COOKIE)) {
            for (String cookie : line.split(";", -1)) {
                int equals = cookie.indexOf('=');
                if (equals > 0 && names.contains(cookie.substring(0, equals).trim())) {
                    kept.add(cookie.trim());
                }
            }
        }
        MultiMap filtered = MultiMap.caseInsensitiveMultiMap().addAll(headers).remove(HttpHeaders.COOKIE);
        return kept.length() == 0 ? filtered : filtered.set("Cookie", kept.toString());
    }
}
