package dev.inlay.internal.limits;

import dev.inlay.internal.vertx.EventLoops;
import dev.inlay.spi.Problem;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes one request pay for the memory and the CPU time of resolving and shaping its response, whichever plugin does
 * that.
 *
 * <p><b>Memory.</b> The engine charges each row as it resolves it, and that price covers a plugin's usual visits to the
 * row. Parents share rows, so a plugin that follows a cycle visits them far more often. From then on, what its thread
 * allocates is charged too, unless it is writing the response meanwhile, whose bytes are charged already.
 *
 * <p><b>Time.</b> Work is estimated as the size of the rows, with each counted once for every path that leads to it,
 * times the length of the query. Work that may be long runs on a {@link WorkPool}, and stops at its next charge or
 * visit once the request has ended.
 */
public final class WorkMeter {
    /** What handling a row costs beside its bytes, expressed in bytes. */
    private static final int ROW_OVERHEAD = 48;

    private static final int QUERY_CHARACTERS_PER_NANO = 8;
    private static final double EVENT_LOOP_NANOS = 5e6;
    private static final double SHORT_POOL_NANOS = 500e6;
    private static final int PREPAID_VISITS = 2;
    private static final int VISITS_PER_CHARGE = 256;
    private static final int USUAL_VISIT_BYTES = 256;

    /** Bounds the price of a visit, since an event loop may have allocated for other requests in between. */
    private static final int MAX_VISIT_BYTES = 64 * 1024;

    private record Job(WorkPool pool, Runnable task, Promise<?> result) {}

    private final Context context;
    private final MemoryAccount memory;
    private final double nanosPerByte;
    private final List<Job> jobs = new ArrayList<>(0);
    private double inputBytes;
    private int pauses;
    private long visitsLeft = VISITS_PER_CHARGE;
    private @Nullable AllocationGauge allocations;
    private IntSupplier written = () -> 0;
    private int writtenAtLastCharge;
    private volatile @Nullable Problem stopped;

    /** {@code extraNanosPerByte} is for work that the length of the query does not show, such as a regex. */
    public WorkMeter(Context context, MemoryAccount memory, int queryLength, long extraNanosPerByte) {
        this.context = context;
        this.memory = memory;
        this.nanosPerByte = 1.0 + (double) queryLength / QUERY_CHARACTERS_PER_NANO + (double) extraNanosPerByte;
    }

    /**
     * Charges bytes that are about to be allocated. A negative number releases them.
     *
     * @throws LimitExceeded if they do not fit, or the request has ended
     */
    public void charge(long bytes) {
        Problem reason = stopped;
        if (reason != null) {
            throw new LimitExceeded(reason);
        }
        memory.charge(bytes);
    }

    /** Releases bytes that were charged, even if the work has been stopped. */
    public void release(long bytes) {
        memory.release(bytes);
    }

    /** Adds rows to the estimate of the work. */
    public void addInput(double rows, double bytes) {
        inputBytes += bytes + ROW_OVERHEAD * rows;
    }

    /** Notes rows or references whose price has been charged, and covers the usual visits to them. */
    public void prepay(int rows) {
        visitsLeft += (long) PREPAID_VISITS * rows;
    }

    /** Notes that a plugin is being handed this many rows or references. */
    public void visit(int rows) {
        visitsLeft -= rows;
        if (visitsLeft < 0) {
            chargeVisits(VISITS_PER_CHARGE - visitsLeft);
            visitsLeft = VISITS_PER_CHARGE;
        }
    }

    /** Charges for the coming visits what the last ones allocated. */
    private void chargeVisits(long visits) {
        if (allocations == null) {
            allocations = new AllocationGauge();
        }
        long price = Math.min(allocations.read(visits * USUAL_VISIT_BYTES), visits * MAX_VISIT_BYTES);
        int size = written.getAsInt();
        charge(size == writtenAtLastCharge ? price : 0);
        writtenAtLastCharge = size;
    }

    /** Tells the meter how to read the size of the response that is now being written. */
    public void writing(IntSupplier size) {
        written = size;
    }

    /** Whether work on the request's rows may take too long for an event loop. */
    public boolean isLong() {
        return inputBytes * nanosPerByte > EVENT_LOOP_NANOS;
    }

    /** Runs work at once if it is short, and otherwise on a pool. */
    public <T> Future<T> compute(Supplier<T> work) {
        if (isLong()) {
            return offload(work);
        }
        try {
            return Future.succeededFuture(work.get());
        } catch (RuntimeException failure) {
            return Future.failedFuture(failure);
        }
    }

    /** Runs work on a pool. The future completes on the request's event loop. */
    public <T> Future<T> offload(Supplier<T> work) {
        Promise<T> result = EventLoops.promise(context);
        Job job = new Job(
                inputBytes * nanosPerByte > SHORT_POOL_NANOS ? WorkPool.LONG : WorkPool.SHORT,
                () -> run(work, result),
                result);
        jobs.add(job);
        job.pool.submit(job.task);
        return result.future().andThen(done -> jobs.remove(job));
    }

    private <T> void run(Supplier<T> work, Promise<T> result) {
        try {
            charge(0);
            result.complete(work.get());
        } catch (RuntimeException | Error failure) {
            result.fail(failure);
        }
    }

    /** Lets the event loop serve other connections, and then goes on. It is for work that cannot leave the loop. */
    public Future<Void> pause() {
        Promise<Void> resumed = Promise.promise();
        pauses++;
        // A task would run before the loop next polls its sockets, and a timer runs after that.
        EventLoops.schedule(context, 1, () -> {
            pauses--;
            resumed.complete();
        });
        return resumed.future();
    }

    /** Whether some work is paused or on a pool. */
    public boolean isBusy() {
        return pauses > 0 || !jobs.isEmpty();
    }

    /** Fails all work with this reason: at once if it waits for a thread, and otherwise at its next charge or visit. */
    public void stop(Problem reason) {
        stopped = reason;
        for (Job job : List.copyOf(jobs)) {
            if (job.pool.withdraw(job.task)) {
                job.result.fail(new LimitExceeded(reason));
            }
        }
    }
}
