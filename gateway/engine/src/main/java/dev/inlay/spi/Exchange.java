package dev.inlay.spi;

import dev.inlay.json.Json;
import dev.inlay.model.Query;
import io.vertx.core.Future;
import java.util.List;
import java.util.function.Supplier;

/**
 * What an {@link Operation} can ask the engine to do for one request. The engine implements it, and itself enforces
 * caller identity, limits, {@code allow}, {@code hide} and the rules for response headers.
 */
public interface Exchange {
    /**
     * Sends the request on to its service, once. If the response cannot be composed (an error, no body, not JSON), the
     * engine returns it to the caller and the future fails; let that failure through.
     */
    Future<Page> forward();

    /** Reads the page after one that {@linkplain Page#hasNext has a next}. */
    Future<Page> next(Page page);

    /** Reads the list's first page again, without the parameters that {@link Request#forwardAlso} added. */
    default Future<Page> restart() {
        return Future.failedFuture(new UnsupportedOperationException("this list cannot be read again"));
    }

    /** Resolves a plan for rows of the route's resource. No key is fetched twice in one request. */
    Future<List<Row>> resolve(List<Json> rows, Plan plan);

    /** As {@link #resolve}, but any failed lookup fails it, even under {@code on-error: omit}. */
    Future<List<Row>> resolveStrictly(List<Json> rows, Plan plan);

    /**
     * Counts embedded entities that the response will hold.
     *
     * @throws Problem past {@code max-entities}
     */
    void count(int entities);

    /**
     * Runs CPU work on the request's rows, such as filtering or sorting them. If their size and the query's length say
     * that it may be long, it runs on a bounded pool of threads, and otherwise at once. The future completes on the
     * request's event loop. Run one at a time. Of this exchange, the work may use {@link #count} and {@link #charge}.
     */
    default <T> Future<T> compute(Supplier<T> work) {
        return Future.succeededFuture(work).map(Supplier::get);
    }

    /**
     * Charges memory to the request before it is allocated; a negative number releases it. The engine itself charges
     * bodies, resolved rows, repeated visits to rows and the response, so this is only for a plugin's own large tables.
     *
     * <p>It throws past {@code max-buffered}, and once the request has ended, so a long loop can charge 0 to learn that
     * it should stop. Let the exception through.
     */
    default void charge(long bytes) {}

    /** The request's own URL at the gateway, with another query. */
    String url(Query query);

    /** Lets the operation outlive the deadline and the caller's connection, and returns a client that can write. */
    Courier detach();
}
