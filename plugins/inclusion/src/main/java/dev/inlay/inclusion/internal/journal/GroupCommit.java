package dev.inlay.inclusion.internal.journal;

import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs all journal work on one thread. Work that arrives during one commit shares the next commit, and so one disk
 * sync.
 */
final class GroupCommit {
    private static final Logger LOG = LoggerFactory.getLogger(GroupCommit.class);

    /** A unit of database work. It may be retried, so it must change nothing but the database. */
    @FunctionalInterface
    interface Work<T> {
        T run(JdbcSession session) throws SQLException;
    }

    private record Task<T>(Work<T> work, CompletableFuture<T> done) {
        /** Does the work, and returns the action that reports its result after the commit. */
        Runnable run(JdbcSession session) throws SQLException {
            T result = work.run(session);
            return () -> done.complete(result);
        }
    }

    private final Vertx vertx;
    private final Database database;
    private final Queue<Task<?>> waiting = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean scheduled = new AtomicBoolean();
    private final ExecutorService thread = Executors.newSingleThreadExecutor(task -> {
        Thread named = new Thread(task, "inlay-journal");
        named.setDaemon(true);
        return named;
    });
    private @Nullable JdbcSession session;

    GroupCommit(Vertx vertx, Database database) {
        this.vertx = vertx;
        this.database = database;
    }

    <T> Future<T> submit(Work<T> work) {
        Task<T> task = new Task<>(work, new CompletableFuture<>());
        waiting.add(task);
        if (thread.isShutdown()) {
            return Future.failedFuture(new JournalFailure("the journal " + database + " is closed"));
        }
        if (!scheduled.getAndSet(true)) {
            thread.execute(this::drain);
        }
        return Future.fromCompletionStage(task.done, vertx.getOrCreateContext());
    }

    private void drain() {
        scheduled.set(false);
        List<Task<?>> group = new ArrayList<>();
        for (Task<?> task = waiting.poll(); task != null; task = waiting.poll()) {
            group.add(task);
        }
        if (!group.isEmpty()) {
            commit(group);
        }
    }

    private void commit(List<Task<?>> group) {
        boolean reused = session != null;
        boolean committing = false;
        List<Runnable> results = new ArrayList<>(group.size());
        try {
            JdbcSession open = session == null ? new JdbcSession(database.connect()) : session;
            session = open;
            database.beginTransaction(open.connection());
            for (Task<?> task : group) {
                results.add(task.run(open));
            }
            committing = true;
            open.commit();
        } catch (SQLException | RuntimeException | LinkageError | OutOfMemoryError failure) {
            disconnect();
            if (reused && !committing) {
                // The connection may have been stale, or have lost a deadlock with another replica's group.
                commit(group);
            } else {
                JournalFailure reported = describe(failure, committing);
                group.forEach(task -> task.done.completeExceptionally(reported));
            }
            return;
        }
        results.forEach(Runnable::run);
    }

    private JournalFailure describe(Throwable failure, boolean committing) {
        return failure instanceof JournalFailure own
                ? own
                : new JournalFailure(
                        "the journal " + database + " cannot be used: " + failure.getMessage(),
                        failure,
                        committing && failure instanceof SQLException sql && database.isTransient(sql));
    }

    private void disconnect() {
        try {
            if (session != null) {
                session.close();
            }
        } catch (SQLException failure) {
            LOG.debug("The journal's connection did not close cleanly", failure);
        }
        session = null;
    }

    Future<Void> close() {
        CompletableFuture<Void> closed = CompletableFuture.runAsync(
                () -> {
                    thread.shutdown();
                    drain();
                    disconnect();
                    database.close();
                },
                thread);
        return Future.fromCompletionStage(closed, vertx.getOrCreateContext());
    }
}
