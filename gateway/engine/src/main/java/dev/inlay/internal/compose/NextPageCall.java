package dev.inlay.internal.compose;

import static java.util.Objects.requireNonNull;

import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.load.LookupContext;
import dev.inlay.internal.observe.PendingOutcome;
import dev.inlay.internal.paging.ErrorRule;
import dev.inlay.internal.paging.ListPage;
import dev.inlay.internal.paging.ListReader;
import dev.inlay.internal.paging.PageRequest;
import dev.inlay.internal.paging.PageRows;
import dev.inlay.internal.proxy.ForwardedHeaders;
import dev.inlay.internal.request.RequestContext;
import dev.inlay.internal.upstream.CallPolicy;
import dev.inlay.internal.upstream.UpstreamCall;
import dev.inlay.internal.upstream.UpstreamErrors;
import dev.inlay.internal.upstream.UpstreamRequest;
import dev.inlay.internal.upstream.UpstreamResponse;
import dev.inlay.model.Envelope;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.http.HttpMethod;
import java.util.List;
import java.util.function.Function;

/** Fetches the next page of the list that a route's service returned. The call has the forwarded request's headers. */
record NextPageCall(RequestContext request, LookupContext lookups) {
    private static final String NAME = "the call for a further page";

    Future<ServicePage> after(ServicePage last) {
        ListReader list = requireNonNull(last.list(), "a single entity has no next page");
        Service service = request.route().service();
        String next = list.nextRequest().target();
        Query kept = Query.of(request.routed().target())
                .only(each -> service.forwardQuery().contains(each.name()));
        String target = Query.of(next).with(kept).on(next);
        PageRequest sent = new PageRequest(target, null);
        return fetch(
                target,
                response -> read(sent, response, list.meansNoMoreRows(response.status()))
                        .map(page -> {
                            ListReader further = list.then(page);
                            further.refuseRepeat();
                            return new ServicePage(
                                    request, target, page.headers(), page.body(), further.newRows(), further);
                        }));
    }

    /** Fetches the first page with the caller's own parameters alone. */
    Future<ServicePage> first() {
        List<Query.Parameter> taken = request.routed().taken().parameters();
        String target = request.routed()
                .query()
                .only(each -> !taken.contains(each))
                .on(request.routed().path());
        return fetch(
                target,
                response -> read(new PageRequest(target, null), response, response.status() == 204)
                        .map(page -> ServicePage.of(request, target, page.headers(), page.body())));
    }

    private Future<ServicePage> fetch(String target, Function<UpstreamResponse, Future<ServicePage>> reader) {
        PendingOutcome outcome = new PendingOutcome();
        Service service = request.route().service();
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
                        CallPolicy.page(returns == null ? "" : returns.name()),
                        null,
                        outcome);
        lookups.cancellation().onCancel(call::cancel);
        return call.response().compose(reader).andThen(read -> {
            if (read.succeeded() || read.cause() instanceof LimitExceeded) {
                outcome.accept();
            } else {
                outcome.reject();
            }
        });
    }

    private Future<ListPage> read(PageRequest sent, UpstreamResponse response, boolean empty) {
        Service service = request.route().service();
        Envelope envelope = request.route().envelope();
        if (empty) {
            return Future.succeededFuture(ListPage.withoutBody(sent, response.headers()));
        }
        if (!response.isSuccess()) {
            throw UpstreamErrors.of(response, service, NAME);
        }
        return response.body().json(request.context()).map(body -> {
            if (ErrorRule.reportsFailure(envelope, body)) {
                throw ErrorRule.failure(service, NAME);
            }
            PageRows rows = PageRows.in(body, envelope);
            if (rows == null) {
                throw new Problem(502, "The service '" + service + "' answered " + NAME + " with no list");
            }
            return new ListPage(sent, response.headers(), body, rows);
        });
    }
}
