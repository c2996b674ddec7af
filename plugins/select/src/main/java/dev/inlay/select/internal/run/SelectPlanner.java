package dev.inlay.select.internal.run;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.inlay.model.Query;
import dev.inlay.select.internal.plan.PushDown;
import dev.inlay.select.internal.plan.QueryBinder;
import dev.inlay.select.internal.plan.SelectLevel;
import dev.inlay.select.internal.plan.SelectQuery;
import dev.inlay.select.internal.syntax.Clause;
import dev.inlay.select.internal.syntax.ClauseParser;
import dev.inlay.select.internal.syntax.Condition;
import dev.inlay.select.internal.syntax.ItemParser;
import dev.inlay.select.internal.syntax.PostgrestErrors;
import dev.inlay.select.internal.syntax.SelectItem;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Operation;
import dev.inlay.spi.Planner;
import dev.inlay.spi.Request;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plans the {@code select} requests of one route. It separates the query parameters that the gateway evaluates from
 * those that go to the service, and caches the plans.
 */
public final class SelectPlanner implements Planner {
    /** Bounds the total query text in one route's plan cache. Clients tend to repeat a few queries. */
    private static final int MAX_CACHED_CHARACTERS = 32_768;

    private record PlanKey(Query query, boolean write) {}

    private record CachedPlan(Set<Query.Parameter> own, SelectQuery query, List<Condition.Comparison> pushable) {}

    private final Mount mount;
    private final Set<String> leftToService;
    private final boolean unwrap;
    private final WriteGuard writeGuard;
    private final @Nullable RowWrites rowWrites;
    private final PushDown pushDown;
    private final Cache<PlanKey, CachedPlan> planCache = Caffeine.newBuilder()
            .maximumWeight(MAX_CACHED_CHARACTERS)
            .weigher((PlanKey planKey, CachedPlan plan) ->
                    planKey.query.toString().length())
            .executor(Runnable::run)
            .build();

    public SelectPlanner(Mount mount) {
        this.mount = mount;
        this.leftToService = Set.copyOf(mount.texts("leave"));
        this.writeGuard = new WriteGuard(mount.flag("write-filters"), leftToService);
        this.unwrap = mount.flag("unwrap");
        this.rowWrites = mount.flag("row-writes") ? RowWrites.of(mount.route()) : null;
        this.pushDown = new PushDown(mount);
    }

    @Override
    public @Nullable Operation plan(Request request) {
        boolean selects = request.query().get(mount.parameter()) != null;
        boolean rowWrite = request.isWrite() && planWrite(request, selects);
        if (!selects) {
            return rowWrite ? new RowWrites.Unselected(Preferences.wantsCount(request)) : null;
        }
        Query query = rowWrite
                ? request.query().only(each -> !requireNonNull(rowWrites).isIdFilter(each))
                : request.query();
        // A parameter that is forwarded to lookups may be a credential, so it is left out of the cache key.
        List<String> forwarded = mount.route().service().forwardQuery();
        PlanKey planKey =
                new PlanKey(query.only(each -> !forwarded.contains(each.name()) || isOwn(each)), request.isWrite());
        CachedPlan plan = planCache.getIfPresent(planKey);
        if (plan == null) {
            plan = read(planKey);
            // A compiled regex can be a thousand times larger than its text, so such plans are not cached.
            if (query.parameters().stream().noneMatch(each -> each.value().contains("match"))) {
                planCache.put(planKey, plan);
            }
        }
        Set<Query.Parameter> own = plan.own;
        request.take(own::contains);
        SelectLevel level = plan.query.stages().level();
        Query serviceQuery = query.only(each -> !own.contains(each));
        SelectRequest asked =
                SelectRequest.of(request, level, !pushDown.hasCallersOwn(serviceQuery), unwrap, leftToService);
        Query offset = asked.wholeList() ? pushDown.offset(level, asked.range().offset()) : Query.NONE;
        Query pushed = plan.pushable.isEmpty() ? offset : pushDown.of(plan.pushable, request, serviceQuery);
        if (!pushed.isEmpty()) {
            request.forwardAlso(pushed);
        }
        return new SelectOperation(
                plan.query,
                offset.isEmpty() ? asked : asked.skipping(),
                mount.route().envelope(),
                pushed,
                rowWrite);
    }

    /** Refuses a write that would not do what it says, and returns whether it was sent to its row's URL. */
    private boolean planWrite(Request request, boolean selects) {
        writeGuard.checkOptions(request);
        Set<String> embeds = selects && rowWrites != null ? embedPrefixes(items(request.query())) : Set.of();
        List<Query.Parameter> filters = request.query()
                .only(each -> !each.name().equals(mount.parameter())
                        && isFilter(each)
                        && embeds.stream().noneMatch(each.name()::startsWith))
                .parameters();
        if (rowWrites != null && rowWrites.redirect(request, filters)) {
            return true;
        }
        if (!selects) {
            filters.forEach(writeGuard::checkNarrowing);
        }
        return false;
    }

    private List<SelectItem> items(Query query) {
        return query.parameters().stream()
                .filter(each -> each.name().equals(mount.parameter()))
                .flatMap(each -> ItemParser.parse(each.value()).stream())
                .toList();
    }

    /** Returns the beginnings of the names of the parameters that belong to embeds. */
    private static Set<String> embedPrefixes(List<SelectItem> items) {
        return QueryBinder.embeds(items).stream()
                .flatMap(embed -> Stream.of(embed.label(), embed.target()))
                .flatMap(name -> Stream.of(name + ".", "\"" + name + "\"."))
                .collect(Collectors.toSet());
    }

    private CachedPlan read(PlanKey planKey) {
        Query lists = planKey.query.only(each -> each.name().equals(mount.parameter()));
        List<SelectItem> items = items(lists);
        Set<String> embeds = embedPrefixes(items);
        Set<Query.Parameter> own = new HashSet<>(lists.parameters());
        List<Clause> clauses = new ArrayList<>();
        for (Query.Parameter each : planKey.query
                .only(other -> !other.name().equals(mount.parameter()) && !leftToService.contains(other.name()))
                .parameters()) {
            boolean ofEmbed = embeds.stream().anyMatch(each.name()::startsWith);
            boolean ofTop = !ofEmbed && (isFilter(each) || ClauseParser.isShaping(each.name()));
            if (ofTop && planKey.write) {
                writeGuard.checkNarrowing(each);
            } else if (ofTop || ofEmbed) {
                clauses.add(ClauseParser.parse(each.name(), each.value()));
                own.add(each);
            }
        }
        if (planKey.write && QueryBinder.embeds(items).stream().anyMatch(SelectItem.Embed::inner)) {
            throw PostgrestErrors.invalid(
                    "!inner cannot narrow a write", "the write would happen before the embed is known");
        }
        SelectQuery query =
                SelectQuery.bind(items, clauses, mount.access(), mount.catalog().limits());
        return new CachedPlan(own, query, PushDown.candidates(clauses, items));
    }

    private boolean isOwn(Query.Parameter parameter) {
        return parameter.name().equals(mount.parameter())
                || isFilter(parameter)
                || ClauseParser.isShaping(parameter.name());
    }

    private boolean isFilter(Query.Parameter parameter) {
        return !leftToService.contains(parameter.name()) && ClauseParser.isFilter(parameter.name(), parameter.value());
    }
}
