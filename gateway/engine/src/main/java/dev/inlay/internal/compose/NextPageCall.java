package dev.inlay.internal.compose;

import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.proxy.ForwardedHeaders;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.upstream.CallPolicy;
import dev.inlay.internal.upstream.UpstreamCall;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.upstream.UpstreamRequest;
import dev.inlay.json.Json;
import dev.inlay.model.Paging;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import java.util.List;

/** Fetches the next page of the list that a route's service returned. The call has the forwarded request's headers. */
record NextPageCall(RequestContext request, LookupContext lookups) {
    private static final Json NO_ROWS = Json.parse("[]");

    Future<ServicePage> after(ServicePage last) {

        Service service = request.route().service();
        String next = last.nextTarget();
        Query kept = Query.of(request.routed().target())
                .only(each -> service.forwardQuery().contains(each.name()));
        String target = Query.of(next).with(kept).on(next);
        lookups.budget().spend(1);
        Resource returns = request.route().returns();
        UpstreamCall call = lookups.client()
                .send(
                        UpstreamRequest.of(
                                request.deployment().upstream(service),
                                HttpMethod.GET,
                                target,
                                ForwardedHeaders.forFurtherCall(request),
                                null),
                        CallPolicy.page(returns == null ? "" : returns.name()));
        lookups.cancellation().onCancel(call::cancel);
        return call.response().compose(response -> {
            boolean pastTheEnd =
                    response.status() == 404 && request.route().envelope().next() instanceof Paging.Numbered;
            if (response.status() == 204 || pastTheEnd) {
                return Future.succeededFuture(ServicePage.of(request, target, response.headers(), NO_ROWS));
            }
            if (!response.isSuccess()) {
                throw UpstreamErrors.of(response, service, "the call for a further page");
            }
            return response.body().json(request.context()).map(body -> {
                List<Json> rows = request.route().envelope().rows(body);
                if (rows == null) {
                    throw new Problem(
                            502, "The service '" + service + "' answered the call for a further page with no list");
                }
                return new ServicePage(request, target, response.headers(), body, true, rows);
            });
        });
    }
}
