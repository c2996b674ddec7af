package dev.inlay.spi;

import dev.inlay.json.JsonContent;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;

/**
 * A plugin for one embedding syntax, such as {@code ?embed=}. It turns the requested names into a {@link Plan}, and
 * writes the resolved rows in its own response format. It does no I/O.
 *
 * <p>The parameter may repeat, spaces around names are ignored, and an empty value asks for nothing.
 */
public interface Dialect extends Plugin {
    /**
     * Builds the plan for these names. It must depend only on its arguments, since the plan is cached for later
     * requests.
     *
     * @throws Problem if a name is wrong
     */
    Plan plan(List<String> names, Mount mount);

    /**
     * Builds the response body. For large rows it runs off the event loop.
     *
     * @param rows the page's rows, resolved
     * @param count receives the number of entities embedded in the response, for {@code max-entities}
     */
    JsonContent shape(Page page, Plan plan, List<Row> rows, IntConsumer count);

    /** Whether a query parameter's name is a spelling of the dialect's. */
    default boolean takes(String name, String parameter) {
        return name.equals(parameter);
    }

    /** The names in one value of the parameter. */
    default List<String> names(String value) {
        return Arrays.stream(value.split(","))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .toList();
    }

    @Override
    default Planner mount(Mount mount) {
        return new DialectPlanner(this, mount);
    }

    /** By default, a dialect's parameter is described as a string, and the responses as the service describes them. */
    @Override
    default void document(Mount mount, ApiOperation operation) {
        operation.queryParameter(mount.parameter(), "What to embed in the response.", ApiSchemas.type("string"));
    }
}
