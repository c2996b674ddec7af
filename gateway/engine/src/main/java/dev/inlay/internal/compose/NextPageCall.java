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

/** Reads on in the list that a route answered with. The call carries the first one's headers. */
record NextPageCall(RequestContext visit, LookupContext fanout) {
    private static final Json NO_ROWS = Json.parse("[]");

    Future<ServicePage> after(ServicePage last) {

        Service service = visit.route().service();
        String next = last.nextTarget();
        Query kept = Query.of(visit.routed().target())
                .only(each -> service.forwardQuery().contains(each.name()));
        String target = Query.of(next).with(kept).on(next);
        fanout.budget().spend(1);
        Resource returns = visit.route().returns();
        UpstreamCall call = fanout.client()
                .send(
                        UpstreamRequest.of(
                                visit.deployment().upstream(service),
                                HttpMethod.GET,
                                target,
                                ForwardedHeaders.forFurtherCall(visit),
                                null),
                        CallPolicy.page(returns == null ? "" : returns.name()));
        fanout.cancellation().onCancel(call::cancel);
        return call.response().compose(answer -> {
            boolean pastTheEnd =
                    answer.status() == 404 && visit.route().envelope().next() instanceof Paging.Numbered;
            if (answer.status() == 204 || pastTheEnd) {
                return Future.succeededFuture(ServicePage.of(visit, target, answer.headers(), NO_ROWS));
            }
            if (!answer.isSuccess()) {
                throw UpstreamErrors.of(answer, service, "the call for a further page");
            }
            return answer.body().json(visit.context()).map(body -> {
                List<Json> rows = visit.route().envelope().rows(body);
                if (rows == null) {
                    throw new Problem(
                            502, "The service '" + service + "' answered the call for a further page with no list");
                }
                return new ServicePage(visit, target, answer.headers(), body, true, rows);
            });
        });
    }
}
