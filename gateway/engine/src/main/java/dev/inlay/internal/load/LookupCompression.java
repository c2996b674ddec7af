package dev.inlay.internal.load;

import dev.inlay.model.Service;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;

/** A service's {@code compress: true}. It is in the service's extensions only if the routes file sets it. */
public record LookupCompression() {
    /** Makes a lookup's headers ask for the codings that the gateway can read, if its service is set to. */
    static MultiMap addTo(MultiMap headers, Service service) {
        return service.extensions().get(LookupCompression.class) == null
                ? headers
                : headers.set(HttpHeaders.ACCEPT_ENCODING, "gzip, deflate");
    }
}
