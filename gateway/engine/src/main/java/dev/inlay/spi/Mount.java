package dev.inlay.spi;

import dev.inlay.model.Access;
import dev.inlay.model.Catalog;
import dev.inlay.model.Route;
import java.util.List;
import java.util.Map;

/** A plugin's configuration on one route: the route, the catalog and the plugin's options. The engine implements it. */
public interface Mount {
    /** The services, resources and routes of the routes file. */
    Catalog catalog();

    /** The route. */
    Route route();

    /** What callers may embed from the route's rows. */
    Access access();

    /** The plugin's query parameter: its name, unless the option {@code param} renames it. */
    String parameter();

    /**
     * Reads a boolean option, which is false by default. An option that the plugin never reads is a configuration
     * error.
     */
    boolean flag(String option);

    /** An option that is one text or a list of them; empty if it is not given. */
    List<String> texts(String option);

    /** An option that maps text to text; empty if it is not given. */
    Map<String, String> mapping(String option);

    /** Reports a configuration error at an option's line. */
    void fault(String option, String message);
}
