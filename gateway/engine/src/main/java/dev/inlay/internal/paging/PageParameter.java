package dev.inlay.internal.paging;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.Json;
import dev.inlay.json.JsonName;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Splice;
import dev.inlay.model.Query;
import org.jspecify.annotations.Nullable;

/**
 * The parameter that asks for a page.
 *
 * @param inBody whether it goes in the JSON of a request that has a body, where its name is a dotted path. Any other
 *     request has it in its query.
 */
public record PageParameter(String name, boolean inBody) {
    private static final Json EMPTY = Json.parse("{}");

    /** Its text in a request, or null if the request lacks it. */
    @Nullable
    String in(PageRequest request) {
        Json body = request.body();
        if (!inBody || body == null) {
            return Query.of(request.target()).get(name);
        }
        Json value = JsonPath.of(name).get(body);
        return value == null || value.isNull() ? null : value.text();
    }

    /** Its value as a count of pages or rows, or the fallback if it is none. */
    long countIn(PageRequest request, long fallback) {
        String value = in(request);
        return value != null && value.matches("\\d{1,15}") ? Long.parseLong(value) : fallback;
    }

    PageRequest set(PageRequest request, long count) {
        return set(request, Json.parse(Long.toString(count)));
    }

    PageRequest set(PageRequest request, Json value) {
        String target = request.target();
        Json body = request.body();
        return inBody && body != null
                ? new PageRequest(target, put(body, name, value))
                : new PageRequest(Query.of(target).with(name, value.text()).on(target), body);
    }

    private static Json put(Json object, String path, Json value) {
        int dot = path.indexOf('.');
        if (dot < 0 || object.get(path) != null) {
            return Json.of(new Splice(object).put(object, JsonName.of(path), value));
        }
        String first = path.substring(0, dot);
        Json inner = requireNonNullElse(object.get(first), EMPTY);
        return put(object, first, put(inner.isObject() ? inner : EMPTY, path.substring(dot + 1), value));
    }
}
