package dev.inlay.spi;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.inlay.model.Query;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Adapts a {@link Dialect} to a {@link Planner}: it forwards the request, resolves the plan and builds the body. */
final class DialectPlanner implements Planner {
    /** Bounds the total query text in one route's plan cache. Clients tend to repeat a few queries. */
    private static final int MAX_CACHED_CHARACTERS = 16_384;

    private final Dialect dialect;
    private final Mount mount;
    private final String parameter;
    private final Cache<Query, Optional<Operation>> planCache = Caffeine.newBuilder()
            .maximumWeight(MAX_CACHED_CHARACTERS)
            .weigher((Query query, Optional<Operation> operation) ->
                    query.toString().length())
            .executor(Runnable::run)
            .build();

    DialectPlanner(Dialect dialect, Mount mount) {
        this.dialect = dialect;
        this.mount = mount;
        this.parameter = mount.parameter();
    }

    @Override
    public @Nullable Operation plan(Request request) {
        Query claimed = request.take(candidate -> dialect.takes(candidate.name(), parameter));
        return claimed.isEmpty() ? null : planCache.get(claimed, this::read).orElse(null);
    }

    private Optional<Operation> read(Query claimed) {
        List<String> names = claimed.parameters().stream()
                .flatMap(each -> dialect.names(each.value()).stream())
                .distinct()
                .toList();
        return names.isEmpty() ? Optional.empty() : Optional.of(new Embedding(dialect, dialect.plan(names, mount)));
    }

    private record Embedding(Dialect dialect, Plan plan) implements Operation {
        @Override
        public Future<Answer> run(Exchange exchange) {
            return exchange.forward()
                    .compose(page -> exchange.resolve(page.rows(), plan)
                            .compose(rows -> exchange.compute(
                                    () -> Answer.composed(dialect.shape(page, plan, rows, exchange::count)))));
        }
    }
}
