package dev.inlay.internal.vertx;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.ScheduledFuture;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.internal.http.HttpServerRequestInternal;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;

/** Runs work on event loops, in ways for which Vert.x has only an internal API. */
public final class EventLoops {
    private EventLoops() {}

    /** A new event-loop context. It belongs to no verticle, so its timers last as long as Vert.x does. */
    public static Context create(Vertx vertx) {
        return ((VertxInternal) vertx).createEventLoopContext();
    }

    /** The context of the calling thread. */
    public static Context current() {
        return requireNonNull(ContextInternal.current(), "this thread has no Vert.x context");
    }

    /** The context on which a request arrived. */
    public static Context of(HttpServerRequest request) {
        return ((HttpServerRequestInternal) request).context();
    }

    /** The event loop behind a context. Many contexts share one. */
    public static Executor loopOf(Context context) {
        return ((ContextInternal) context).nettyEventLoop();
    }

    public static boolean isCurrent(Context context) {
        return ((ContextInternal) context).isRunningOnContext();
    }

    /** A promise whose listeners run on this context, whichever thread completes it. */
    public static <T> Promise<T> promise(Context context) {
        return ((ContextInternal) context).promise();
    }

    /** The same result, with listeners that run on this context. */
    public static <T> Future<T> moveTo(Context context, Future<T> future) {
        Promise<T> moved = promise(context);
        future.onComplete(moved);
        return moved.future();
    }

    /** Runs a task on a context: at once if this is its thread, and otherwise in its next turn. */
    public static void run(Context context, Runnable task) {
        ((ContextInternal) context).emit(ignored -> task.run());
    }

    /** Runs a task now, on this thread, so that the timers and promises that it makes belong to another context. */
    public static void runAs(Context context, Runnable task) {
        ((ContextInternal) context).dispatch(task);
    }

    /**
     * Runs a task after a delay, and returns the way to cancel it. It goes straight to the event loop, because a Vert.x
     * timer would cost every request an entry in a shared map and a close hook.
     */
    public static Runnable schedule(Context context, long nanos, Runnable task) {
        ScheduledFuture<?> scheduled = ((ContextInternal) context)
                .nettyEventLoop()
                .schedule(() -> run(context, task), nanos, TimeUnit.NANOSECONDS);
        return () -> scheduled.cancel(false);
    }
}
