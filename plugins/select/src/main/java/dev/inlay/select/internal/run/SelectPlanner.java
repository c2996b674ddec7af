package dev.inlay.select.internal.run;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.inlay.model.Query;
import dev.inlay.select.internal.plan.Binder;
import dev.inlay.select.internal.plan.Level;
import dev.inlay.select.internal.plan.PushDown;
import dev.inlay.select.internal.plan.Stages;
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

/** Decides whose each parameter is, on one route, and plans for those that are the gateway's. */
public final class SelectPlanner implements Planner {
    /** Clients ask for the same few things; this bounds the text of what one route remembers. */
    private static final int REMEMBERED_CHARACTERS = 32_768;

    private record Asked(Query query, boolean write) {}

    private record Planned(Set<Query.Parameter> own, Stages stages, List<Condition.Comparison> pushable) {}

    private final Mount mount;
    private final Set<String> left;
    private final boolean writeFilters;
    private final PushDown pushDown;
    private final Cache<Asked, Planned> planned = Caffeine.newBuilder()
            .maximumWeight(REMEMBERED_CHARACTERS)
            .weigher((Asked asked, Planned plan) -> asked.query.toString().length())
            .executor(Runnable::run)
            .build();

    public SelectPlanner(Mount mount) {
        this.mount = mount;
        this.left = Set.copyOf(mount.texts("leave"));
        this.writeFilters = mount.flag("write-filters");
        this.pushDown = new PushDown(mount);
    }

    @Override
    public @Nullable Operation plan(Request request) {
        Query query = request.query();
        if (query.get(mount.parameter()) == null) {
            if (request.isWrite()) {
                query.parameters().stream().filter(this::isFilter).forEach(this::guardWrite);
            }
            return null;
        }
        // What is forwarded to lookups may be a credential, which is never kept.
        List<String> forwarded = mount.route().service().forwardQuery();
        Asked asked = new Asked(query.only(each -> !forwarded.contains(each.name()) || isOwn(each)), request.isWrite());
        Planned plan = planned.getIfPresent(asked);
        if (plan == null) {
            plan = read(asked);
            // A compiled pattern can be a thousand times its text, so the text would not bound it.
            if (query.parameters().stream().noneMatch(each -> each.value().contains("match"))) {
                planned.put(asked, plan);
            }
        }
        Set<Query.Parameter> own = plan.own;
        request.take(own::contains);
        Query pushed = plan.pushable.isEmpty()
                ? Query.NONE
                : pushDown.of(plan.pushable, request, query.only(each -> !own.contains(each)));
        if (!pushed.isEmpty()) {
            request.forwardAlso(pushed);
        }
        return new Selection(
                plan.stages,
                Preferences.take(request),
                request,
                mount.route().envelope(),
                pushed,
                left.contains("offset"));
    }

    private Planned read(Asked asked) {
        Query lists = asked.query.only(each -> each.name().equals(mount.parameter()));
        List<SelectItem> items = lists.parameters().stream()
                .flatMap(each -> ItemParser.parse(each.value()).stream())
                .toList();
        Set<String> embeds = Binder.embeds(items).stream()
                .flatMap(embed -> Stream.of(embed.label(), embed.target()))
                .flatMap(name -> Stream.of(name + ".", "\"" + name + "\"."))
                .collect(Collectors.toSet());
        Set<Query.Parameter> own = new HashSet<>(lists.parameters());
        List<Clause> clauses = new ArrayList<>();
        for (Query.Parameter each : asked.query
                .only(other -> !other.name().equals(mount.parameter()) && !left.contains(other.name()))
                .parameters()) {
            boolean ofEmbed = embeds.stream().anyMatch(each.name()::startsWith);
            boolean ofTop = !ofEmbed && (isFilter(each) || ClauseParser.isShaping(each.name()));
            if (ofTop && asked.write) {
                guardWrite(each);
            } else if (ofTop || ofEmbed) {
                clauses.add(ClauseParser.parse(each.name(), each.value()));
                own.add(each);
            }
        }
        if (asked.write && Binder.embeds(items).stream().anyMatch(SelectItem.Embed::inner)) {
            throw PostgrestErrors.invalid(
                    "!inner cannot narrow a write", "the write would happen before the embed is known");
        }
        Level level =
                Binder.bind(items, clauses, mount.access(), mount.catalog().limits());
        return new Planned(own, Stages.of(level), PushDown.candidates(clauses, items));
    }

    private boolean isOwn(Query.Parameter parameter) {
        return parameter.name().equals(mount.parameter())
                || isFilter(parameter)
                || ClauseParser.isShaping(parameter.name());
    }

    private boolean isFilter(Query.Parameter parameter) {
        return !left.contains(parameter.name()) && ClauseParser.isFilter(parameter.name(), parameter.value());
    }

    private void guardWrite(Query.Parameter parameter) {
        if (!writeFilters) {
            throw PostgrestErrors.invalid(
                    "'" + parameter.name() + "' cannot narrow a write on this route",
                    "a service that ignored it would change every row; write to the row's own URL");
        }
    }
}
