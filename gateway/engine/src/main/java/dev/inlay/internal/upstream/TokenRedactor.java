package dev.inlay.internal.upstream;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.limits.MemoryAccount;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import java.net.URLEncoder;
import java.util.List;

/**
 * Removes the gateway's token from an error response that repeats it, as in "token abc may not read this". Errors are
 * relayed to callers and stored in the journal.
 */
final class TokenRedactor {
    private TokenRedactor() {}

    /** Returns the response itself if it does not hold the token. */
    static UpstreamResponse redact(UpstreamResponse response, String token) {
        // A token may be written as it is, as in a JSON string with escaped slashes, or as in a URL.
        List<String> forms = List.of(token, token.replace("/", "\\/"), URLEncoder.encode(token, ISO_8859_1));
        String body = new String(response.body().errorBytes(), ISO_8859_1);
        String cleanBody = redact(body, forms);
        MultiMap headers = MultiMap.caseInsensitiveMultiMap();
        response.headers().forEach((name, value) -> headers.add(name, redact(value, forms)));
        boolean inHeaders = response.headers().entries().stream()
                .anyMatch(header -> forms.stream().anyMatch(header.getValue()::contains));
        // A body that is too large to search is left out.
        boolean searched = !body.isEmpty() || response.body().size() == 0;
        if (searched && !inHeaders && cleanBody.equals(body)) {
            return response;
        }
        headers.remove(HttpHeaders.CONTENT_LENGTH).remove(HttpHeaders.CONTENT_ENCODING);
        Body clean = new Body(headers, Long.MAX_VALUE, MemoryAccount.unlimited());
        clean.add(Buffer.buffer(cleanBody.getBytes(ISO_8859_1)));
        return new UpstreamResponse(response.status(), headers, clean, response.target());
    }

    private static String redact(String text, List<String> forms) {
        String clean = text;
        for (String form : forms) {
            clean = clean.replace(form, "[redacted]");
        }
        return clean;
    }
}
