package dev.inlay.internal.config;

import java.time.Duration;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The key {@code cors}, of the catalog or of a route.
 *
 * @param origins each as a browser writes it in {@code Origin}, or {@link #ANY}
 * @param maxAge how long a browser may remember a preflight; null leaves that to the browser
 */
public record CorsPolicy(
        Set<String> origins, boolean credentials, @Nullable Duration maxAge) {
    private static final String ANY = "*";
    private static final Pattern ORIGIN =
            Pattern.compile("[a-z][a-z0-9+.-]*://([\\w.-]+|\\[[\\p{XDigit}:.]+])(:[1-9]\\d{0,4})?");

    static @Nullable CorsPolicy read(ConfigValue value) {
        if (!value.given()) {
            return null;
        }
        ConfigSection section = value.section();
        ConfigValue maxAge = section.get("max-age");
        CorsPolicy policy = new CorsPolicy(
                new TreeSet<>(section.require("origins").each(CorsPolicy::origin)),
                section.get("credentials").flag(false),
                maxAge.given() ? maxAge.duration(Duration.ZERO) : null);
        if (policy.credentials && policy.origins.contains(ANY)) {
            section.get("credentials")
                    .fault("'credentials' does not go with the origin \"*\", which would let any site act as its"
                            + " visitors; list the origins");
        }
        section.finish();
        return policy;
    }

    private static @Nullable String origin(ConfigValue item) {
        return item.parsed("\"*\", or an origin such as https://app.example.com, with no path or wildcard", text -> {
            String origin = text.toLowerCase(Locale.ROOT)
                    .replaceFirst("/$", "")
                    .replaceFirst("^(http://.*):80$|^(https://.*):443$", "$1$2");
            return text.equals(ANY) || ORIGIN.matcher(origin).matches() ? origin : null;
        });
    }

    /** The {@code Access-Control-Allow-Origin} for a request's {@code Origin}; null if that is not allowed. */
    public @Nullable String allow(@Nullable String origin) {
        if (origin == null) {
            return null;
        }
        return origins.contains(ANY) ? ANY : origins.contains(origin) ? origin : null;
    }
}
