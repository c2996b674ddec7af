package dev.inlay.internal.upstream;

import dev.inlay.model.Query;
import dev.inlay.model.Service;

/** Adds the gateway's own credentials for one service to a call. */
public final class ServiceCredentials {
    private final Service service;
    private final Query lookupQuery;

    ServiceCredentials(Service service) {
        this.service = service;
        this.lookupQuery = new Query(service.query().entrySet().stream()
                .map(parameter -> Query.Parameter.of(parameter.getKey(), parameter.getValue()))
                .toList());
    }

    /** The parameters that are added to every lookup, for which its URL must leave space. */
    public Query lookupQuery() {
        return lookupQuery;
    }

    UpstreamRequest addTo(UpstreamRequest request, CallPolicy.Credentials which) {
        if (which == CallPolicy.Credentials.RECOVERY) {
            service.writing().recoveryHeaders().forEach(request.headers()::set);
        } else if (which == CallPolicy.Credentials.LOOKUP) {
            service.headers().forEach(request.headers()::set);
            return lookupQuery.isEmpty()
                    ? request
                    : request.withQuery(request.query().with(lookupQuery));
        }
        return request;
    }
}
