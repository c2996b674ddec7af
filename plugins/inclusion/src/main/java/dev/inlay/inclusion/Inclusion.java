package dev.inlay.inclusion;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.write.WriteCoordinator;
import dev.inlay.json.Json;
import dev.inlay.model.Resource;
import dev.inlay.spi.Host;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Planner;
import dev.inlay.spi.Plugin;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import org.jspecify.annotations.Nullable;

/**
 * The compound write plugin. A POST or PATCH whose body has {@code included} writes a resource and its children as a
 * unit, and undoes the earlier calls if one fails.
 */
public final class Inclusion implements Plugin {
    private volatile @Nullable WriteCoordinator coordinator;
    private volatile @Nullable String journal;

    @Override
    public String name() {
        return "inclusion";
    }

    @Override
    public Planner mount(Mount mount) {
        if (journal != null && !journal.equals(mount.catalog().journal())) {
            // Switching journals would lose the unfinished writes and idempotency keys in the open one.
            mount.fault("journal", "'journal' has changed, which takes a restart; empty /transactions first");
        }
        Resource root = mount.route().returns();
        return root == null ? request -> null : new InclusionPlanner(mount, root, () -> requireNonNull(coordinator));
    }

    @Override
    public Problem describe(Problem problem) {
        return problem.withMember("userMessage", Json.string(problem.detail()));
    }

    @Override
    public Future<Void> start(Host host) {
        return WriteCoordinator.start(host).map(started -> {
            coordinator = started;
            journal = host.catalog().journal();
            return null;
        });
    }

    @Override
    public Future<Void> stop() {
        WriteCoordinator started = coordinator;
        coordinator = null;
        journal = null;
        return started == null ? Future.succeededFuture() : started.stop();
    }
}
