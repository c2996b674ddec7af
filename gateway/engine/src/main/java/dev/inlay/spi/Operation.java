package dev.inlay.spi;

import io.vertx.core.Future;
import java.util.List;

/** The work that a plugin has planned for one request. The engine validates its plan and then runs it. */
public interface Operation {
    /**
     * Everything that it may resolve. The engine checks this against {@code max-depth} and {@code allow} before any
     * call.
     */
    Plan plan();

    /** Runs on the request's event loop. To reject the request, fail the future with a {@link Problem}. */
    Future<Answer> run(Exchange exchange);

    /**
     * Whether a read fails when the service's response is not JSON. Otherwise that response is returned, marked as
     * partial.
     */
    default boolean needsJson() {
        return false;
    }

    /** Further sentences that {@code explain} prints beside the plan. */
    default List<String> notes() {
        return List.of();
    }

    /** Decides, from its status, what {@link Exchange#forward} does with the service's response. */
    default Handling handling(int status) {
        return Handling.COMPOSE;
    }

    /** What becomes of the service's response to the forwarded request. */
    enum Handling {
        /** It is read as a page if it can be composed, and otherwise goes to the caller unchanged. */
        COMPOSE,
        /** It goes to the caller unchanged. */
        RELAY,
        /** Its body is discarded, and it is read as an empty list. The operation should set a status of its own. */
        NO_ROWS
    }

    /**
     * About how many nanoseconds each byte of the rows may take, for work that the query's length does not show, such
     * as a regex. The engine uses it to decide what runs off the event loop.
     */
    default long nanosPerByte() {
        return 0;
    }
}
