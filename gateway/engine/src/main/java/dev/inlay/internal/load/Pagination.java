package dev.inlay.internal.load;

import dev.inlay.internal.http.ForwardedBase;
import dev.inlay.internal.http.LinkHeader;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Paging;
import dev.inlay.model.Query;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import io.vertx.core.MultiMap;
import org.jspecify.annotations.Nullable;

/** Finds a list's next page. */
public final class Pagination {
    private Pagination() {}

    /**
     * The target of the page after this one; null at the end.
     *
     * @param rows how many rows this page had
     * @param told what the service was told of the gateway's address
     * @throws Problem if the list goes on, but not within the service
     */
    public static @Nullable String next(
            Service service,
            Paging paging,
            String target,
            MultiMap headers,
            Json body,
            int rows,
            @Nullable ForwardedBase told) {
        Json pointer = pointer(paging, body);
        String url = pointer != null && paging instanceof Paging.Url ? url(service, pointer) : LinkHeader.next(headers);
        if (url != null) {
            String located = ServiceUrls.locate(service, url, target, told);
            if (located == null) {
                throw new Problem(
                        502,
                        "The next page of a list lies outside the service '" + service
                                + "'; if it names itself so, add that to its aliases");
            }
            return located;
        }
        Query query = Query.of(target);
        if (paging instanceof Paging.Cursor cursor && pointer != null) {
            return query.with(cursor.param(), pointer.text()).on(target);
        }
        if (paging instanceof Paging.Numbered numbered && rows > 0) {
            return query.with(numbered.param(), Long.toString(number(query, numbered.param(), numbered.first()) + 1))
                    .on(target);
        }
        if (paging instanceof Paging.Offset offset && rows > 0) {
            return query.with(offset.param(), Long.toString(number(query, offset.param(), 0) + rows))
                    .on(target);
        }
        return null;
    }

    /** Whether {@link #next} would give a page, or refuse one. */
    public static boolean goesOn(Paging paging, MultiMap headers, Json body, int rows) {
        boolean counted = paging instanceof Paging.Numbered || paging instanceof Paging.Offset;
        return (counted && rows > 0) || pointer(paging, body) != null || LinkHeader.next(headers) != null;
    }

    /** The URL or cursor in the body; null where it is missing or says that the list ends. */
    public static @Nullable Json pointer(Paging paging, Json body) {
        JsonPath path = paging instanceof Paging.Url url
                ? url.path()
                : paging instanceof Paging.Cursor cursor ? cursor.path() : null;
        Json value = path == null ? null : path.get(body);
        boolean ends = value == null
                || value.isNull()
                || (value.isString()
                        ? value.length() == 2
                        : value.isBoolean() && value.text().equals("false"));
        return ends ? null : value;
    }

    private static String url(Service service, Json pointer) {
        if (!pointer.isString()) {
            throw new Problem(
                    502,
                    "The service '" + service
                            + "' sent a list whose 'next' is not a URL; say in the file how it pages");
        }
        return pointer.text();
    }

    private static long number(Query query, String name, int fallback) {
        String value = query.get(name);
        return value != null && value.matches("\\d{1,15}") ? Long.parseLong(value) : fallback;
    }
}
