package dev.inlay.internal.load;

import dev.inlay.internal.limits.Clock;
import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.limits.MemoryAccount;
import dev.inlay.internal.observe.RequestListener;
import dev.inlay.internal.upstream.Upstream;
import dev.inlay.model.Limits;
import dev.inlay.spi.Problem;
import io.vertx.core.Context;
import java.util.ArrayList;
import java.util.List;

/** The calls of one request: for whom they are made, what they may spend, and when they are no longer wanted. */
public final class LookupContext {
    private final Context context;
    private final Clock time;
    private final Limits limits;
    private final Caller caller;
    private final MemoryAccount memory;
    private final RequestListener watch;
    private final List<Runnable> whenAbandoned = new ArrayList<>();
    private final List<Upstream> failed = new ArrayList<>();
    private final List<Runnable> behindTrial = new ArrayList<>();
    private boolean abandoned;
    private int spent;
    private int calls;
    private int hits;
    private int keys;
    private int level;

    public LookupContext(
            Context context, Clock time, Limits limits, Caller caller, MemoryAccount memory, RequestListener watch) {
        this.context = context;
        this.time = time;
        this.limits = limits;
        this.caller = caller;
        this.memory = memory;
        this.watch = watch;
    }

    public Context context() {
        return context;
    }

    public Clock time() {
        return time;
    }

    public Limits limits() {
        return limits;
    }

    public Caller caller() {
        return caller;
    }

    public MemoryAccount memory() {
        return memory;
    }

    public RequestListener watch() {
        return watch;
    }

    public int calls() {
        return calls;
    }

    public int hits() {
        return hits;
    }

    public int keys() {
        return keys;
    }

    /** How many rounds of lookups have begun. */
    public int level() {
        return level;
    }

    public void beginLevel(int newKeys) {
        level++;
        keys += newKeys;
    }

    /** Takes calls from {@code max-calls}, all or none, before any of them is made. */
    public void spend(int count) {
        if (count > limits.maxCalls() - spent) {
            throw new LimitExceeded(
                    new Problem(422, "The request needs more lookups than max-calls, " + limits.maxCalls()));
        }
        spent += count;
    }

    public void countCall() {
        calls++;
    }

    void countCached(String resource, int hit, int missed, int stale) {
        hits += hit;
        watch.cacheRead(resource, level, hit, missed, stale);
    }

    /** Runs a task when the request wants no more answers; at once if it does not already. */
    public void whenAbandoned(Runnable task) {
        if (abandoned) {
            task.run();
        } else {
            whenAbandoned.add(task);
        }
    }

    public boolean isAbandoned() {
        return abandoned;
    }

    /** Drops the calls that nobody else waits for. */
    public void abandon() {
        if (!abandoned) {
            abandoned = true;
            whenAbandoned.forEach(Runnable::run);
            whenAbandoned.clear();
        }
    }

    /** Whether this is the request's first failure on a service: the only one that counts toward its breaker. */
    boolean isFirstFailure(Upstream upstream) {
        return !failed.contains(upstream) && failed.add(upstream);
    }

    void waitForTrial(Runnable askAgain) {
        behindTrial.add(askAgain);
    }

    void trialEnded() {
        List<Runnable> waiting = List.copyOf(behindTrial);
        behindTrial.clear();
        waiting.forEach(Runnable::run);
    }
}
