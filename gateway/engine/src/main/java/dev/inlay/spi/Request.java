package dev.inlay.spi;

import dev.inlay.json.Json;
import dev.inlay.model.Query;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A caller's request, as a plugin sees it. The engine implements it. */
public interface Request {
    /** The method, in capitals. */
    String method();

    /** Whether the method may change something. */
    boolean isWrite();

    /** The path that goes to the service: normalised, still encoded, without {@code strip-prefix}. */
    String path();

    /** The variables of the route's path, decoded. */
    Map<String, String> variables();

    /** The whole query, as the caller sent it. */
    Query query();

    /**
     * Returns a header's values, joined by commas. Any header can be read, including credentials. Each header that is
     * read is added to the composed response's {@code Vary}.
     */
    @Nullable
    String header(String name);

    /** The body, if {@link Planner#readsBody} asked for it and it is JSON. */
    @Nullable
    Json body();

    /** Whether {@code rewrite-urls} may change this field of the route's rows, so that the service knows it by another value. */
    default boolean rewritesUrlsIn(String field) {
        return false;
    }

    /**
     * Claims the matching query parameters for the plugin. They are not sent to the service, and are restored in links
     * to the next page.
     */
    Query take(Predicate<Query.Parameter> own);

    /** Adds parameters to those that go to the service. */
    void forwardAlso(Query parameters);

    /** Sets a header for the service, in place of the caller's. */
    void forwardHeader(String name, String value);

    /**
     * Sends the request to another path of the route's service.
     *
     * @param path an encoded path, in the form of {@link #path}
     */
    default void forwardPath(String path) {
        throw new UnsupportedOperationException("this request's path cannot be changed");
    }
}
