package dev.inlay.model;

import dev.inlay.json.JsonPath;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A REST service behind the gateway. The components are named for the file's keys. */
public record Service(
        String name,
        List<BaseUrl> urls,
        List<BaseUrl> aliases,
        boolean preserveHost,
        Duration timeout,
        int maxInFlight,
        int retries,
        int breakerFailures,
        Duration breakerReset,
        List<String> forwardHeaders,
        List<String> forwardQuery,
        Map<String, String> headers,
        Map<String, String> query,
        @Nullable Tls tls,
        Envelope envelope,
        Writing writing,
        Extensions extensions) {

    /** Creates one with no extensions. */
    public Service(
            String name,
            List<BaseUrl> urls,
            List<BaseUrl> aliases,
            boolean preserveHost,
            Duration timeout,
            int maxInFlight,
            int retries,
            int breakerFailures,
            Duration breakerReset,
            List<String> forwardHeaders,
            List<String> forwardQuery,
            Map<String, String> headers,
            Map<String, String> query,
            @Nullable Tls tls,
            Envelope envelope,
            Writing writing) {
        this(
                name,
                urls,
                aliases,
                preserveHost,
                timeout,
                maxInFlight,
                retries,
                breakerFailures,
                breakerReset,
                forwardHeaders,
                forwardQuery,
                headers,
                query,
                tls,
                envelope,
                writing,
                Extensions.NONE);
    }

    /** How a service takes the steps of a compound write. */
    public record Writing(
            JsonPath writeAt, Set<Integer> created, boolean idempotent, Map<String, String> recoveryHeaders) {
        @Override
        public String toString() {
            return "Writing";
        }
    }

    /** Whether its lookups may act with more rights than the caller has. */
    public boolean privileged() {
        return !headers.isEmpty() || !query.isEmpty() || AuthUse.of(this).lookups();
    }

    /** Only the name, since the rest may hold credentials. */
    @Override
    public String toString() {
        return name;
    }
}
