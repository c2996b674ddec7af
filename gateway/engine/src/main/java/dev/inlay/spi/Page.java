package dev.inlay.spi;

import dev.inlay.json.Json;
import dev.inlay.json.Splice;
import java.util.List;

/**
 * A service's parsed response to the forwarded request: one entity, or one page of a list. The engine implements it.
 */
public interface Page {
    /** The whole body: an object or an array. */
    Json body();

    /** Whether it is a list, not a single entity. */
    boolean isList();

    /** A list's rows, without the null ones; or the single entity, if there is one. */
    List<Json> rows();

    /** Whether the list has another page. */
    boolean hasNext();

    /** A new edit of the body, in which the next URL points at the gateway and has the plugin's parameters back. */
    Splice edit();
}
