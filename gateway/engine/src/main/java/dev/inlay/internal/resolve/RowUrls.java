package dev.inlay.internal.resolve;

import dev.inlay.json.Json;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;

/**
 * Translates the URLs in one request's rows. Plugins and callers see them as {@code rewrite-urls} makes them, while
 * keys are read from what the services wrote.
 */
public interface RowUrls {
    /** An entity from a lookup, as the caller is to see it. */
    Json shown(Resource resource, Json entity);

    /** What the service wrote in place of a row or a URL that is shown; the same object if that was not rewritten. */
    Json original(Json shown);

    /**
     * A link in a row of the forwarded response, at the service's own address if the service built it from the
     * forwarded headers. The cache then knows it by a URL that is the same for every caller.
     */
    String ownUrl(Service target, String url);
}
