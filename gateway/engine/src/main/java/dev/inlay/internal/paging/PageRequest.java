package dev.inlay.internal.paging;

import dev.inlay.internal.http.Paths;
import dev.inlay.json.Json;
import dev.inlay.model.Query;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What tells one page's request from another's.
 *
 * @param target the encoded path and query, below the service's base path
 * @param body the JSON of a POST lookup
 */
public record PageRequest(String target, @Nullable Json body) {
    /** A value that is equal for two requests that differ only in the order and the encoding of their parameters. */
    List<Object> identity() {
        List<List<String>> parameters = Query.of(target).parameters().stream()
                .sorted(Comparator.comparing(Query.Parameter::name))
                .map(parameter -> List.of(parameter.name(), parameter.value()))
                .toList();
        return List.of(Paths.of(target), parameters, body == null ? Json.NULL : body);
    }

    /** Shows nothing of the request, because its query may hold credentials. */
    @Override
    public String toString() {
        return "PageRequest";
    }
}
