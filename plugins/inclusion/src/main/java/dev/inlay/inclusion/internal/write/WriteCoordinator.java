package dev.inlay.inclusion.internal.write;

import dev.inlay.inclusion.internal.journal.Journal;
import dev.inlay.inclusion.internal.journal.WriteState;
import dev.inlay.inclusion.internal.payload.CompoundBody;
import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.model.Catalog;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Host;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Request;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Manages the compound writes that this process owns. It renews their leases, retries their rollbacks, and takes over
 * the writes of replicas that have stopped.
 */
public final class WriteCoordinator {
    private static final Logger LOG = LoggerFactory.getLogger(WriteCoordinator.class);
    private static final long TICK_MILLIS = 1000;
    /** How long shutdown waits for writes whose callers have disconnected, which connection draining does not cover. */
    private static final Duration SHUTDOWN_GRACE = Duration.ofSeconds(10);

    private final Host host;
    private final Journal journal;
    /**
     * The fencing token of each owned write, by id. A write is here from before its first save until after its last.
     */
    private final Map<String, Long> held = new ConcurrentHashMap<>();

    private final WatchedPatches watched = new WatchedPatches();
    private final WriteMetrics metrics;
    private final AtomicInteger running = new AtomicInteger();
    private volatile boolean stopped;
    private long ticksBeforeTakeover;

    private WriteCoordinator(Host host, Journal journal) {
        this.host = host;
        this.journal = journal;
        this.metrics = new WriteMetrics(host.meters());
    }

    /** Opens the journal, and begins to undo what it has left unfinished. */
    public static Future<WriteCoordinator> start(Host host) {
        return Journal.open(host.vertx(), host.catalog().journal()).map(journal -> {
            WriteCoordinator coordinator = new WriteCoordinator(host, journal);
            new TransactionsEndpoint(journal, host::withoutSecrets).addTo(host.admin());
            coordinator.tick();
            return coordinator;
        });
    }

    /**
     * Runs a compound write.
     *
     * @param tenant the route variables that tell callers apart
     */
    public Future<Answer> run(
            Mount mount, Request request, CompoundBody compoundBody, List<String> tenant, Courier courier) {
        running.incrementAndGet();
        return Future.succeededFuture(mount.route())
                .compose(route -> IdempotencyKey.of(route, request, tenant, courier, journal))
                .transform(scoped -> {
                    IdempotencyKey key =
                            scoped.failed() ? null : scoped.result().orElse(null);
                    TransactionLog write = new TransactionLog(
                            journal, request.method() + " " + request.path(), key == null ? null : key.keyDigests());
                    StepExecutor steps = new StepExecutor(write, courier, new EntityUrls(request.variables()), watched);
                    Transaction transaction = new Transaction(this, write, courier, mount.catalog(), key);
                    return scoped.failed()
                            ? transaction.abort(scoped.cause())
                            : transaction.run(new WriteSequence(mount.route(), request, compoundBody, steps));
                })
                .onComplete(done -> running.decrementAndGet());
    }

    void hold(TransactionLog write) {
        held.put(write.id, write.fence);
    }

    void release(TransactionLog write) {
        held.remove(write.id, write.fence);
        watched.removeAll(write.steps);
    }

    void count(WriteState outcome) {
        metrics.count(outcome);
    }

    /**
     * Creates a rollback that prefers the current configuration, so that fixing {@code recovery-headers} helps a
     * pending undo.
     */
    Rollback rollback(TransactionLog write, Courier courier, Catalog begunWith) {
        return new Rollback(write, courier, () -> List.of(host.catalog(), begunWith), watched);
    }

    /**
     * Saves a write after a rollback attempt, and schedules another attempt if one is needed. The future never fails.
     */
    Future<Void> conclude(TransactionLog write, Rollback rollback) {
        return write.save().transform(saved -> {
            if (saved.cause() instanceof TransactionLog.Fenced) {
                release(write);
            } else if (saved.failed() || write.hasWorkLeft()) {
                rollback.backOff().onSuccess(passed -> resume(write, rollback));
            } else {
                release(write);
                if (write.state() != WriteState.ROLLED_BACK) {
                    LOG.warn(
                            "The compound write {} is {}; see /transactions",
                            write.id,
                            write.state().label());
                }
            }
            return Future.succeededFuture();
        });
    }

    private void resume(TransactionLog write, Rollback rollback) {
        if (!stopped) {
            rollback.pass().onComplete(passed -> {
                if (write.state() == WriteState.RUNNING && !(passed.cause() instanceof TransactionLog.Fenced)) {
                    count(write.outcome());
                }
                write.settle(null);
                conclude(write, rollback);
            });
        }
    }

    /**
     * Undoes a step that may have taken effect after another replica took its write over. The step gets a journal
     * entry of its own.
     */
    void undoSeparately(TransactionLog lost, Step step, Courier courier) {
        TransactionLog separate = new TransactionLog(journal, lost.request, null);
        separate.steps.add(step);
        separate.cause = "This step of " + lost.id + " ended after another replica had taken that write over";
        hold(separate);
        resume(separate, rollback(separate, courier, host.catalog()));
    }

    void journalFailed(Throwable failure) {
        if (metrics.setJournalUp(false) && !stopped) {
            LOG.warn("Compound writes are refused: {}", failure.getMessage());
        }
    }

    private void tick() {
        if (stopped) {
            return;
        }
        Future<Void> renewed = journal.lease().isZero() ? Future.succeededFuture() : journal.renew(Map.copyOf(held));
        renewed.compose(done -> takeOver())
                .compose(done -> journal.prune())
                .compose(done -> journal.count())
                .onComplete((counts, failure) -> {
                    if (failure != null) {
                        journalFailed(failure);
                        // No replica could renew its leases during the outage, so takeovers pause to let them do so.
                        ticksBeforeTakeover = journal.lease().toMillis() / TICK_MILLIS / 2;
                    } else {
                        metrics.setUnfinished(counts);
                        if (metrics.setJournalUp(true)) {
                            LOG.info("The journal answers again");
                        }
                    }
                    if (!stopped) {
                        host.vertx().setTimer(TICK_MILLIS, timer -> tick());
                    }
                });
    }

    private Future<Void> takeOver() {
        if (ticksBeforeTakeover > 0) {
            ticksBeforeTakeover--;
            return Future.succeededFuture();
        }
        return journal.claim(held::containsKey).map(claimed -> {
            for (Journal.StoredWrite stored : claimed) {
                LOG.info("Undoing the compound write {}, whose owner has stopped", stored.id());
                TransactionLog write = TransactionLog.of(journal, stored);
                hold(write);
                resume(write, rollback(write, host.courier(), host.catalog()));
            }
            return null;
        });
    }

    /** Lets the last writes end, hands pending undos to the other replicas, and closes the journal. */
    public Future<Void> stop() {
        stopped = true;
        return awaitLastWrites(System.nanoTime() + SHUTDOWN_GRACE.toNanos())
                .compose(idle -> idle && !held.isEmpty() ? journal.release(Map.copyOf(held)) : Future.succeededFuture())
                .transform(released -> journal.close());
    }

    private Future<Boolean> awaitLastWrites(long deadline) {
        return running.get() == 0 || System.nanoTime() - deadline > 0
                ? Future.succeededFuture(running.get() == 0)
                : host.vertx().timer(20).compose(passed -> awaitLastWrites(deadline));
    }
}
