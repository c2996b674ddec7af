package dev.inlay.inclusion;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.Journal;
import dev.inlay.inclusion.internal.write.TransactionsEndpoint;
import dev.inlay.inclusion.internal.write.WriteCoordinator;
import dev.inlay.json.Json;
import dev.inlay.model.Resource;
import dev.inlay.spi.ApiOperation;
import dev.inlay.spi.Host;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Planner;
import dev.inlay.spi.Plugin;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.ext.web.Route;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The compound write plugin. A POST or PATCH whose body has children, under {@code included} or at an include's {@code
 * at}, writes a resource and its children as a unit, and undoes the earlier calls if one fails.
 */
public final class Inclusion implements Plugin {
    private static final Logger LOG = LoggerFactory.getLogger(Inclusion.class);

    private volatile @Nullable WriteCoordinator coordinator;
    private volatile @Nullable String journal;
    /** The admin route that says why the journal of an unlisted plugin could not be opened. */
    private volatile @Nullable Route unavailable;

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
            setUnavailable(null);
            return null;
        });
    }

    /**
     * Lists and undoes what an earlier file left in the journal. No route needs the journal, so one that cannot be
     * opened does not stop the gateway.
     */
    @Override
    public Future<Boolean> startUnlisted(Host host) {
        return Journal.mayHoldWrites(host.vertx(), host.catalog().journal())
                .compose(needed -> needed ? start(host).map(true) : Future.succeededFuture(false))
                .transform(opened -> {
                    if (opened.failed()) {
                        LOG.warn(
                                "Unfinished writes cannot be listed or undone: {}",
                                opened.cause().getMessage());
                    }
                    setUnavailable(
                            opened.failed() ? TransactionsEndpoint.addFailureTo(host.admin(), opened.cause()) : null);
                    return Future.succeededFuture(opened.succeeded() && opened.result());
                });
    }

    private void setUnavailable(@Nullable Route route) {
        Route outdated = unavailable;
        unavailable = route;
        if (outdated != null) {
            outdated.remove();
        }
    }

    @Override
    public Future<Void> stop() {
        WriteCoordinator started = coordinator;
        coordinator = null;
        journal = null;
        return started == null ? Future.succeededFuture() : started.stop();
    }

    @Override
    public void document(Mount mount, ApiOperation operation) {
        new InclusionDescription(mount, operation).add();
    }
}
