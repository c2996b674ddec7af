package dev.inlay.internal.compose;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.cache.Digest;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.identity.Identity;
import dev.inlay.internal.load.Caller;
import dev.inlay.model.Catalog;
import dev.inlay.model.Service;
import dev.inlay.spi.Courier;
import io.vertx.core.http.HttpHeaders;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Computes {@link Courier#caller}, the digest that tells one caller's idempotency keys from another's. Journals hold
 * keys that were made from it, so the digest of a given request must stay the same from release to release.
 */
final class CallerDigest {
    /** Matches credentials that no service lists, though the request's own call carries them. */
    private static final Pattern CREDENTIAL = Pattern.compile("(?i).*(authorization|api-?key|(auth|access)-token).*");

    private CallerDigest() {}

    static String of(Caller caller, Identity identity, Catalog catalog, @Nullable String publicHost) {
        Set<String> names = new TreeSet<>(List.of("authorization"));
        Set<String> parameters = new HashSet<>();
        for (Service service : catalog.services().values()) {
            service.forwardHeaders().forEach(name -> names.add(name.toLowerCase(Locale.ROOT)));
            parameters.addAll(service.forwardQuery());
        }
        names.removeIf(name -> name.startsWith("accept-"));
        caller.headers().names().stream()
                .filter(CREDENTIAL.asMatchPredicate())
                .forEach(name -> names.add(name.toLowerCase(Locale.ROOT)));
        // The request's own call carries cookies whether or not any service lists them.
        if (identity.countsCookies() || !caller.headers().contains(HttpHeaders.AUTHORIZATION)) {
            names.add("cookie");
        }
        List<Map.Entry<String, String>> headers = new ArrayList<>();
        names.forEach(
                name -> Headers.values(caller.headers(), name).forEach(value -> headers.add(Map.entry(name, value))));
        List<String> texts = new ArrayList<>();
        identity.renameForWrite(headers).forEach(header -> texts.add(header.getKey() + ":" + header.getValue()));
        texts.add(caller.query().only(each -> parameters.contains(each.name())).toString());
        // Less the port, by which replicas on one machine differ.
        texts.add(requireNonNullElse(publicHost, "").replaceFirst(":\\d+$", "").toLowerCase(Locale.ROOT));
        return Digest.of(texts).toString();
    }
}
