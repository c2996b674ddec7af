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
import io.vertx.core.buffer.Buffer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Brings one caller's write to its end: commits it, or undoes it, and says which. */
final class Transaction {
    private static final Logger LOG = LoggerFactory.getLogger(Transaction.class);

    private final Coordinator coordinator;
    private final TransactionLog write;
    private final Rollback rollback;
    private final Courier courier;
    private final @Nullable IdempotencyKey key;
    /** What the caller is to hear if a commit that seemed to fail did not. */
    private @Nullable Answer unconfirmed;

    Transaction(
            Coordinator coordinator,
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

    Future<Answer> run(WriteSequence compound) {
        coordinator.hold(write);
        return Future.succeededFuture(compound)
                .compose(WriteSequence::run)
                .compose(this::commit)
                .recover(this::abort);
    }

    private Future<Answer> commit(Answer success) {
        return write.commit(seal(success)).transform(saved -> {
            if (saved.cause() instanceof JournalFailure failure && failure.isUncertain()) {
                unconfirmed = success;
            }
            return saved.failed() ? Future.failedFuture(saved.cause()) : Future.succeededFuture(committed(success));
        });
    }

    private Answer committed(Answer success) {
        coordinator.count(WriteState.COMMITTED);
        coordinator.letGo(write);
        return success;
    }

    private Future<Answer> abort(Throwable cause) {
        if (cause instanceof TransactionLog.Repeated repeated) {
            coordinator.letGo(write);
            return Future.succeededFuture(requireNonNull(key).replay(repeated.earlier));
        }
        if (cause instanceof TransactionLog.Fenced) {
            return Future.succeededFuture(takenOver());
        }
        WriteFailure failure = failure(cause);
        write.cause = failure.sentence();
        if (!write.isBegun()) {
            coordinator.letGo(write);
            return Future.succeededFuture(told(failure, WriteState.ROLLED_BACK).withHeader("Retry-After", "1"));
        }
        // Only the journal knows whether a commit that was not heard has landed.
        Future<Void> sure = unconfirmed == null ? Future.succeededFuture() : write.save();
        return sure.compose(saved -> rollback.pass()).transform(passed -> {
            if (passed.cause() instanceof TransactionLog.Fenced fenced) {
                return Future.succeededFuture(
                        fenced.verdict == Journal.Verdict.COMMITTED
                                ? committed(requireNonNull(unconfirmed))
                                : takenOver());
            }
            // With no word from the journal since a commit that may have landed, the write is either kept or undone.
            boolean unknown = unconfirmed != null && passed.failed();
            WriteState outcome = unknown ? WriteState.IN_DOUBT : write.outcome();
            Answer answer = told(failure, outcome);
            write.settle(outcome == WriteState.ROLLED_BACK || unknown ? null : seal(answer));
            return coordinator
                    .conclude(write, rollback)
                    .compose(saved -> cause instanceof Problem refusal && outcome == WriteState.ROLLED_BACK
                            ? Future.failedFuture(refusal)
                            : Future.succeededFuture(answer));
        });
    }

    /** This replica stalled past its lease, and another is undoing the write, from what the journal knew. */
    private Answer takenOver() {
        Step last = write.unrecorded;
        coordinator.letGo(write);
        if (last != null && (last.needsUndo() || last.resend() != null)) {
            coordinator.undoApart(write, last, courier);
        }
        WriteState outcome = last != null && last.isCreate() ? WriteState.IN_DOUBT : write.outcome();
        return new WriteFailure(
                        503, "The gateway stalled, and another replica has taken the write over to undo it", null)
                .answer(write.id, outcome);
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

    private Answer told(WriteFailure failure, WriteState outcome) {
        coordinator.count(outcome);
        return failure.answer(write.id, outcome);
    }

    private @Nullable Buffer seal(Answer answer) {
        return key == null ? null : key.seal(answer);
    }
}
