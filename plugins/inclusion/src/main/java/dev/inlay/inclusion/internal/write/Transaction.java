package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.journal.Journal;
import dev.inlay.inclusion.internal.journal.JournalFailure;
import dev.inlay.inclusion.internal.journal.WriteState;
import dev.inlay.model.Catalog;
import dev.inlay.spi.Answer;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Problem;
import io.vertx.core.Future;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs one caller's compound write to its end. It commits the write or rolls it back, and produces the response. */
final class Transaction {
    private static final Logger LOG = LoggerFactory.getLogger(Transaction.class);

    private final WriteCoordinator coordinator;
    private final TransactionLog write;
    private final Rollback rollback;
    private final Courier courier;
    private final @Nullable IdempotencyKey key;
    /** The response to send if a commit that seemed to fail turns out to have succeeded. */
    private @Nullable Answer unconfirmed;

    Transaction(
            WriteCoordinator coordinator,
            TransactionLog write,
            Courier courier,
            Catalog catalog,
            @Nullable IdempotencyKey key) {
        this.coordinator = coordinator;
        this.write = write;
        this.courier = courier;
        this.rollback = coordinator.rollback(write, courier, catalog);
        this.key = key;
    }

    Future<Answer> run(WriteSequence sequence) {
        coordinator.hold(write);
        return Future.succeededFuture(sequence)
                .compose(WriteSequence::run)
                .compose(this::commit)
                .recover(this::abort);
    }

    private Future<Answer> commit(Answer success) {
        return write.commit(encrypt(success)).transform(saved -> {
            if (saved.cause() instanceof JournalFailure failure && failure.isUncertain()) {
                unconfirmed = success;
            }
            return saved.failed() ? Future.failedFuture(saved.cause()) : Future.succeededFuture(committed(success));
        });
    }

    private Answer committed(Answer success) {
        coordinator.count(WriteState.COMMITTED);
        coordinator.release(write);
        return success;
    }

    /** Ends a write that has failed, or that could not begin. */
    Future<Answer> abort(Throwable cause) {
        if (cause instanceof TransactionLog.DuplicateKey repeated) {
            coordinator.release(write);
            return Future.succeededFuture(requireNonNull(key).replay(repeated.earlier));
        }
        if (cause instanceof TransactionLog.Fenced) {
            return Future.succeededFuture(takenOver());
        }
        WriteFailure failure = failure(cause);
        write.cause = failure.sentence();
        if (!write.isBegun()) {
            coordinator.release(write);
            return Future.succeededFuture(
                    errorResponse(failure, WriteState.ROLLED_BACK).withHeader("Retry-After", "1"));
        }
        // Only the journal knows whether an unconfirmed commit took effect.
        Future<Void> confirmed = unconfirmed == null ? Future.succeededFuture() : write.save();
        return confirmed.compose(saved -> rollback.pass()).transform(passed -> {
            if (passed.cause() instanceof TransactionLog.Fenced fenced) {
                return Future.succeededFuture(
                        fenced.result == Journal.SaveResult.COMMITTED
                                ? committed(requireNonNull(unconfirmed))
                                : takenOver());
            }
            // If the journal is still unreachable after an unconfirmed commit, the outcome is unknown.
            boolean unknown = unconfirmed != null && passed.failed();
            WriteState outcome = unknown ? WriteState.IN_DOUBT : write.outcome();
            Answer response = errorResponse(failure, outcome);
            write.settle(outcome == WriteState.ROLLED_BACK || unknown ? null : encrypt(withRootsCors(response)));
            return coordinator
                    .conclude(write, rollback)
                    .compose(saved -> cause instanceof Problem rejection && outcome == WriteState.ROLLED_BACK
                            ? Future.failedFuture(rejection)
                            : Future.succeededFuture(response));
        });
    }

    /**
     * Handles a write whose lease expired while this replica stalled. Another replica is undoing the steps that the
     * journal has.
     */
    private Answer takenOver() {
        Step last = write.unrecorded;
        coordinator.release(write);
        if (last != null && last.hasWorkLeft()) {
            coordinator.undoSeparately(write, last, courier);
        }
        WriteState outcome = last != null && last.isCreate() ? WriteState.IN_DOUBT : write.outcome();
        return new WriteFailure(
                        503, "The gateway stalled, and another replica has taken the write over to undo it", null)
                .response(write.id, outcome);
    }

    private WriteFailure failure(Throwable cause) {
        if (cause instanceof WriteFailure failure) {
            return failure;
        }
        if (cause instanceof Problem problem) {
            return new WriteFailure(problem.status(), problem.detail(), null);
        }
        if (cause instanceof JournalFailure unavailable) {
            coordinator.journalFailed(unavailable);
            return new WriteFailure(503, "The gateway's journal cannot be written", null);
        }
        LOG.error("The compound write {} failed", write.id, cause);
        return new WriteFailure(500, "The gateway failed", null);
    }

    private Answer errorResponse(WriteFailure failure, WriteState outcome) {
        coordinator.count(outcome);
        return failure.response(write.id, outcome);
    }

    /** The engine gives a failure its root's CORS headers, but a replay makes no call from which it could take them. */
    private Answer withRootsCors(Answer failure) {
        Answer response = failure;
        MultiMap headers = write.rootHeaders;
        if (headers != null) {
            for (String name : headers.names()) {
                if (name.toLowerCase(Locale.ROOT).startsWith("access-control-")) {
                    response = response.withHeader(name, String.join("\n", headers.getAll(name)));
                }
            }
        }
        return response;
    }

    private @Nullable Buffer encrypt(Answer response) {
        return key == null ? null : key.encrypt(response);
    }
}
