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

/** The writes that this process owns. It keeps their leases, retries their undos, and takes over those of the dead. */
public final class Coordinator {
    private static final Logger LOG = LoggerFactory.getLogger(Coordinator.class);
    private static final long TICK_MILLIS = 1000;
    /** How long stopping waits for writes whose callers have left, and which therefore no drain has waited for. */
    private static final Duration LAST_WRITES = Duration.ofSeconds(10);

    private final Host host;
    private final Journal journal;
    /** The fence of each, by id. A write is here from before its first save until after its last. */
    private final Map<String, Long> held = new ConcurrentHashMap<>();

    private final WriteMetrics metrics;
    private final AtomicInteger running = new AtomicInteger();
    private volatile boolean stopped;
    private long ticksToAbstain;

    private Coordinator(Host host, Journal journal) {
        this.host = host;
        this.journal = journal;
        this.metrics = new WriteMetrics(host.meters());
    }

    /** Opens the journal, and begins to undo what it has left unfinished. */
    public static Future<Coordinator> start(Host host) {
        return Journal.open(host.vertx(), host.catalog().journal()).map(journal -> {
            Coordinator coordinator = new Coordinator(host, journal);
            new TransactionsEndpoint(journal).addTo(host.admin());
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
            Mount mount, Request request, CompoundBody payload, List<String> tenant, Courier courier) {
        IdempotencyKey key = IdempotencyKey.of(mount.route(), request, tenant, courier);
        TransactionLog write =
                new TransactionLog(journal, request.method() + " " + request.path(), key == null ? null : key.keyed());
        StepExecutor steps = new StepExecutor(write, courier, new EntityUrls(request.variables()));
        running.incrementAndGet();
        return new Transaction(this, write, courier, mount.catalog(), key)
                .run(new WriteSequence(mount.route(), request, payload, steps))
                .onComplete(done -> running.decrementAndGet());
    }

    void hold(TransactionLog write) {
        held.put(write.id, write.fence);
    }

    void letGo(TransactionLog write) {
        held.remove(write.id, write.fence);
    }

    void count(WriteState outcome) {
        metrics.count(outcome);
    }

    /** The file that is served now comes first, so that mending {@code recovery-headers} helps a pending undo. */
    Rollback rollback(TransactionLog write, Courier courier, Catalog begunWith) {
        return new Rollback(write, courier, () -> List.of(host.catalog(), begunWith));
    }

    /** Saves a write after a pass of undos, and goes on with it later if need be. The future never fails. */
    Future<Void> conclude(TransactionLog write, Rollback rollback) {
        return write.save().transform(saved -> {
            if (saved.cause() instanceof TransactionLog.Fenced) {
                letGo(write);
            } else if (saved.failed() || write.hasWorkLeft()) {
                rollback.backOff().onSuccess(passed -> resume(write, rollback));
            } else {
                letGo(write);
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

    /** Undoes, as a write of its own, a step that may have landed after the new owner of its write had looked. */
    void undoApart(TransactionLog lost, Step step, Courier courier) {
        TransactionLog apart = new TransactionLog(journal, lost.request, null);
        apart.steps.add(step);
        apart.cause = "This step of " + lost.id + " ended after another replica had taken that write over";
        hold(apart);
        resume(apart, rollback(apart, courier, host.catalog()));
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
                        // Nobody could renew a lease meanwhile, so live replicas get time to do that first.
                        ticksToAbstain = journal.lease().toMillis() / TICK_MILLIS / 2;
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
        if (ticksToAbstain > 0) {
            ticksToAbstain--;
            return Future.succeededFuture();
        }
        return journal.claim(held::containsKey).map(claimed -> {
            for (Journal.Stored stored : claimed) {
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
        return awaitLastWrites(System.nanoTime() + LAST_WRITES.toNanos())
                .compose(idle -> idle && !held.isEmpty() ? journal.release(Map.copyOf(held)) : Future.succeededFuture())
                .transform(released -> journal.close());
    }

    private Future<Boolean> awaitLastWrites(long deadline) {
        return running.get() == 0 || System.nanoTime() - deadline > 0
                ? Future.succeededFuture(running.get() == 0)
                : host.vertx().timer(20).compose(passed -> awaitLastWrites(deadline));
    }
}
