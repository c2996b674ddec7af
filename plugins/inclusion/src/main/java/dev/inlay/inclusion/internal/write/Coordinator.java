package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.Journal;
import dev.inlay.inclusion.internal.journal.WriteState;
import dev.inlay.inclusion.internal.payload.CompoundBody;
import dev.inlay.inclusion.internal.payload.EntityUrls;
import dev.inlay.model.Catalog;
import dev.inlay.model.Route;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Host;
import dev.inlay.spi.Mount;
import dev.inlay.spi.Request;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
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

    private final Map<WriteState, Counter> outcomes = new EnumMap<>(WriteState.class);
    private final AtomicInteger running = new AtomicInteger();
    private final AtomicBoolean journalUp = new AtomicBoolean(true);
    private volatile Map<WriteState, Integer> unfinished = Map.of();
    private volatile boolean stopped;
    private long ticksToAbstain;

    private Coordinator(Host host, Journal journal) {
        this.host = host;
        this.journal = journal;
        for (WriteState state : WriteState.values()) {
            if (state != WriteState.RUNNING) {
                outcomes.put(
                        state,
                        Counter.builder("inlay.transactions")
                                .description("Compound writes, by their first outcome")
                                .tag("outcome", state.label())
                                .register(host.meters()));
            }
            if (!state.isFinished()) {
                Gauge.builder("inlay.transactions.unfinished", () -> unfinished.getOrDefault(state, 0))
                        .description("Compound writes that /transactions lists")
                        .tag("state", state.label())
                        .register(host.meters());
            }
        }
        Gauge.builder("inlay.journal.up", () -> journalUp.get() ? 1 : 0)
                .description("Whether the journal could be used when it was last tried")
                .register(host.meters());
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
        IdempotencyKey key = key(mount.route(), request, tenant, courier);
        TransactionLog write =
                new TransactionLog(journal, request.method() + " " + request.path(), key == null ? null : key.keyed());
        StepExecutor steps = new StepExecutor(write, courier, new EntityUrls(request.variables()));
        running.incrementAndGet();
        return new Transaction(this, write, courier, mount.catalog(), key)
                .run(new WriteSequence(mount.route(), request, payload, steps))
                .onComplete(done -> running.decrementAndGet());
    }

    private static @Nullable IdempotencyKey key(Route route, Request request, List<String> tenant, Courier courier) {
        String key = request.header("Idempotency-Key");
        if (key == null || key.isBlank()) {
            return null;
        }
        List<String> caller = new ArrayList<>(List.of(courier.caller(), new TreeSet<>(route.hosts()).toString()));
        tenant.forEach(name -> caller.add(name + "=" + request.variables().get(name)));
        List<String> asked = new ArrayList<>(List.of(
                request.method(),
                route.stripPrefix(),
                request.path(),
                request.query().toString()));
        asked.addAll(new TreeMap<>(request.variables()).values());
        return new IdempotencyKey(key, caller, asked, requireNonNull(request.body()));
    }

    void hold(TransactionLog write) {
        held.put(write.id, write.fence);
    }

    void letGo(TransactionLog write) {
        held.remove(write.id, write.fence);
    }

    void count(WriteState outcome) {
        requireNonNull(outcomes.get(outcome)).increment();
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
        if (journalUp.getAndSet(false) && !stopped) {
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
                        unfinished = counts;
                        if (!journalUp.getAndSet(true)) {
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
