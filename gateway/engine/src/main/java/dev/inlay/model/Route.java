package dev.inlay.model;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A route: which requests go to a service, and what they may embed. The components are named for the file's keys.
 *
 * @param methods empty for any
 * @param hosts in lower case; empty for any
 * @param stripPrefix empty for none
 * @param allow null where the file has none
 * @param omit whether {@code on-error} is {@code omit}
 */
public record Route(
        List<String> paths,
        Set<String> methods,
        Set<String> hosts,
        Service service,
        String stripPrefix,
        @Nullable Resource returns,
        Envelope envelope,
        boolean list,
        @Nullable List<String> allow,
        boolean omit,
        Extensions extensions) {

    /** Creates one with no extensions. */
    public Route(
            List<String> paths,
            Set<String> methods,
            Set<String> hosts,
            Service service,
            String stripPrefix,
            @Nullable Resource returns,
            Envelope envelope,
            boolean list,
            @Nullable List<String> allow,
            boolean omit) {
        this(paths, methods, hosts, service, stripPrefix, returns, envelope, list, allow, omit, Extensions.NONE);
    }

    /** Its name in messages: its first path. */
    public String name() {
        return paths.get(0);
    }
}
