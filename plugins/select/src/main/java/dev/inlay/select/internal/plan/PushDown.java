package dev.inlay.select.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.inlay.json.JsonPath;
import dev.inlay.model.CountLookup;
import dev.inlay.model.Extensions;
import dev.inlay.model.Lookup;
import dev.inlay.model.Paging;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Route;
import dev.inlay.select.internal.syntax.Clause;
import dev.inlay.select.internal.syntax.Condition;
import dev.inlay.select.internal.syntax.SelectItem;
import dev.inlay.select.internal.value.FieldPredicate;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Request;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Forwards top-level filters and offsets to the service as query parameters, when that gives the same result from fewer rows. The
 * gateway still applies the filters itself.
 */
public final class PushDown {
    private static final int MAX_URL_BYTES = 4000;

    private final Route route;
    private final Map<String, String> declared;

    /** Reads the option {@code push}. */
    public PushDown(Mount mount) {
        this.route = mount.route();
        this.declared = mount.mapping("push");
        declared.forEach((filter, parameter) -> {
            int dot = filter.lastIndexOf('.');
            if (dot < 1 || Condition.Operator.fromSpelling(filter.substring(dot + 1)) == null || parameter.isBlank()) {
                mount.fault(
                        "push",
                        "'push' maps FIELD.OPERATOR to a parameter of the service, as in {year.gte: year_gte}; '"
                                + filter + "' does not");
            }
        });
    }

    /** Returns the top-level filters that are on a plain field, are not negated, and are not inside a logic tree. */
    public static List<Condition.Comparison> candidates(List<Clause> clauses, List<SelectItem> items) {
        return clauses.stream()
                .flatMap(clause -> clause instanceof Clause.Filter filter
                                && filter.path().isEmpty()
                                && filter.condition() instanceof Condition.Comparison comparison
                        ? Stream.of(comparison)
                        : Stream.of())
                .filter(comparison -> !comparison.negated()
                        && comparison.field().arrows().isEmpty()
                        && !comparison.values().isEmpty())
                .filter(comparison -> comparison.operator() != Condition.Operator.IS
                        || QueryBinder.named(items, comparison.field().name()) == null)
                .filter(comparison -> comparison.operator() == Condition.Operator.IN
                        || comparison.values().size() == 1)
                .toList();
    }

    /**
     * Returns the query parameters to add to the upstream request.
     *
     * @param serviceQuery the caller's own parameters for the service. They may page or clash with a pushed filter,
     *     which would change the result, so nothing is pushed if there are any beyond {@code forward-query}.
     */
    public Query of(List<Condition.Comparison> filters, Request request, Query serviceQuery) {
        if (hasCallersOwn(serviceQuery)) {
            return Query.NONE;
        }
        Query pushed = Query.NONE;
        // A service may not support two finds in one request, so only one is used.
        boolean found = false;
        for (Condition.Comparison filter : filters) {
            if (request.rewritesUrlsIn(filter.field().name())) {
                continue;
            }
            String parameter =
                    declared.get(filter.field().name() + "." + filter.operator().spelling());
            Query more =
                    parameter != null ? asDeclared(parameter, filter) : found ? Query.NONE : asFind(filter, request);
            Query taken = serviceQuery.with(pushed);
            if (!more.isEmpty()
                    && more.parameters().stream().allMatch(each -> taken.get(each.name()) == null)
                    && taken.with(more).on(request.path()).length() <= MAX_URL_BYTES) {
                pushed = pushed.with(more);
                found |= parameter == null;
            }
        }
        return pushed;
    }

    /** Returns whether the caller gives the service any parameter beyond {@code forward-query}. */
    public boolean hasCallersOwn(Query serviceQuery) {
        return serviceQuery.parameters().stream()
                .anyMatch(each ->
                        !each.raw().isEmpty() && !route.service().forwardQuery().contains(each.name()));
    }

    /**
     * Returns the parameter with which the service skips the first rows itself. There is none unless the response has
     * the service's rows in the service's order.
     */
    public Query offset(SelectLevel level, long offset) {
        return offset > 0
                        && route.envelope().next() instanceof Paging.Offset paging
                        && level.filters().isEmpty()
                        && level.order().isEmpty()
                        && !level.mayGroup()
                ? Query.NONE.with(paging.param(), Long.toString(offset))
                : Query.NONE;
    }

    private static Query asDeclared(String parameter, Condition.Comparison filter) {
        boolean listed = filter.operator() == Condition.Operator.IN;
        boolean exact = listed
                || filter.operator() == Condition.Operator.EQ
                || filter.operator().comparesCollections();
        if (filter.values().stream()
                .anyMatch(value -> value.isEmpty()
                        || (listed && value.contains(","))
                        || (exact && !FieldPredicate.isPlain(value)))) {
            return Query.NONE;
        }
        return Query.parse(Query.Parameter.of(parameter, "").raw()
                + filter.values().stream().map(Percent::encode).collect(Collectors.joining(",")));
    }

    private Query asFind(Condition.Comparison filter, Request request) {
        Resource resource = requireNonNull(route.returns());
        Lookup find = resource.find(List.of(JsonPath.of(filter.field().name())));
        List<String> keys = filter.values().stream().distinct().toList();
        if ((filter.operator() != Condition.Operator.EQ && filter.operator() != Condition.Operator.IN)
                || find == null
                || resource.service() != route.service()
                || !respondsLikeRoute(find)
                || hasRulesForKeys(find)
                || keys.size() > (find.batch() ? find.maxKeys() : 1)
                || !keys.stream().allMatch(key -> FieldPredicate.isPlain(key) && !key.contains(","))) {
            return Query.NONE;
        }
        List<String> quoted = keys.stream().map(find::quoted).toList();
        String target = expand(find, quoted, request);
        if (target == null
                || !Query.NONE
                        .on(target)
                        .replaceFirst("/$", "")
                        .equals(request.path().replaceFirst("/$", ""))) {
            return Query.NONE;
        }
        // A parameter that is the same whatever the keys, such as status=active, could change the rows.
        Query query = Query.of(target);
        Query other = Query.of(requireNonNull(expand(find, List.of(quoted.get(0) + "-"), request)));
        return query.parameters().stream().anyMatch(other.parameters()::contains) ? Query.NONE : query;
    }

    /** A setting such as {@code join} or {@code on-404} holds only where the engine makes the call as a lookup. */
    private static boolean hasRulesForKeys(Lookup find) {
        CountLookup count = find.extensions().get(CountLookup.class);
        return !find.extensions().equals(count == null ? Extensions.NONE : Extensions.NONE.with(count));
    }

    private boolean respondsLikeRoute(Lookup find) {
        return find.method().equals("GET")
                && !find.keyed()
                && !find.one()
                && find.keyPattern() == null
                && find.envelope().items().equals(route.envelope().items())
                && find.envelope().next().equals(route.envelope().next());
    }

    private static @Nullable String expand(Lookup find, List<String> keys, Request request) {
        return LookupUrls.expand(find, request, variable -> variable.inPath() ? null : keys);
    }
}
