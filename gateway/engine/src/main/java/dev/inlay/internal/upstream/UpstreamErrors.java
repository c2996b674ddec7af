package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.http.Body;
import dev.inlay.internal.http.Headers;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.vertx.FatalErrors;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns a failed upstream call into the error that the caller gets. */
public final class UpstreamErrors {
    private static final Logger LOG = LoggerFactory.getLogger(UpstreamErrors.class);

    private UpstreamErrors() {}

    /** For a response that is not 2xx, to a call described as "a lookup of 'users'". */
    public static Problem of(UpstreamResponse response, Service service, String call) {
        int status = response.status();
        String detail = "The service '" + service + "' answered " + status + " to " + call;
        return status == 401 || status == 403 || status == 429 ? relayed(response, detail) : new Problem(502, detail);
    }

    /** The service's own status and body. */
    public static Problem relayed(UpstreamResponse response, String detail) {
        Problem problem = new Problem(response.status(), detail);
        for (String name : List.of("WWW-Authenticate", "Retry-After")) {
            String value = Headers.joined(response.headers(), name);
            problem = value == null ? problem : problem.withHeader(name, value);
        }
        byte[] body = response.body().errorBytes();
        return body.length == 0
                ? problem
                : problem.withBody(
                        requireNonNullElse(
                                response.headers().get(HttpHeaders.CONTENT_TYPE), "application/octet-stream"),
                        body);
    }

    /** The error for any cause of a failed future. An unexpected one is logged, and becomes a 500. */
    public static Problem of(Throwable failure, Service service) {
        if (failure instanceof Problem problem) {
            return problem;
        }
        if (failure instanceof LimitExceeded limit) {
            return limit.problem();
        }
        if (failure instanceof Body.Unreadable unreadable) {
            return unreadable.from(service);
        }
        FatalErrors.escalate(failure);
        LOG.error("A request failed unexpectedly", failure);
        return new Problem(500, "The gateway failed unexpectedly; its log has the cause");
    }
}
