package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.json.Json;
import dev.inlay.model.AuthUse;
import dev.inlay.model.Catalog;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.spi.Call;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Reply;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Undoes the steps of a compound write in reverse order, with compensating DELETE and PATCH calls. A patch that got no
 * response may still be applied later, so its row is read again and again for a minute.
 */
final class Rollback {
    /** How often a create that is in doubt is resent before it is left to the operator. */
    private static final int MAX_RESENDS = 6;
    /** How long an unanswered patch is watched, from the first read of its row that the service answers. */
    private static final Duration WATCH = Duration.ofMinutes(1);

    private final TransactionLog write;
    private final Courier courier;
    private final Supplier<List<Catalog>> catalogs;
    private final WatchedPatches watched;
    private int passes;
    /** Whether the last pass met a transient fault. */
    private boolean postponed;
    /** Completes when the watch may end. A write stops at its first failure, so it has one unanswered patch at most. */
    private @Nullable Future<Void> watchEnd;
    /** Whether the watch's time was over when this pass began. */
    private boolean lastLook;

    /** Services and resources are found by name, in the first of the catalogs that has them. */
    Rollback(TransactionLog write, Courier courier, Supplier<List<Catalog>> catalogs, WatchedPatches watched) {
        this.write = write;
        this.courier = courier;
        this.catalogs = catalogs;
        this.watched = watched;
    }

    /** Undoes steps until none is left or one must be retried later. It fails if the journal cannot be saved. */
    Future<Void> pass() {
        passes++;
        postponed = false;
        lastLook = watchEnd != null && watchEnd.isComplete();
        return from(write.steps.size() - 1);
    }

    /**
     * Waits before the next attempt, with exponential backoff and jitter. The wait is at most 16 seconds, or 4 while a
     * healthy service is being watched.
     */
    Future<Void> backOff() {
        boolean watching = !postponed && write.steps.stream().anyMatch(Step::isWatched);
        long maxMillis = 500L << Math.min(Math.max(passes - 1, 0), watching ? 3 : 5);
        return courier.pause(Duration.ofMillis(ThreadLocalRandom.current().nextLong(maxMillis / 2, maxMillis)));
    }

    private Future<Void> from(int last) {
        for (int at = last; at >= 0; at--) {
            Step step = write.steps.get(at);
            int index = at;
            Supplier<Future<Void>> resend = step.resend();
            if (resend != null) {
                return write.save().compose(saved -> resend.get()).compose(resent -> {
                    if (passes >= MAX_RESENDS) {
                        step.stopResending();
                    }
                    return from(step.needsUndo() ? index : index - 1);
                });
            }
            if (step.isWatched()) {
                watched.add(step);
            }
            if (step.needsUndo() || step.isWatched()) {
                return write.save()
                        .compose(saved -> undo(step))
                        .compose(tried -> blocksEarlierSteps(step) ? Future.succeededFuture() : from(index - 1));
            }
        }
        return Future.succeededFuture();
    }

    /** An unanswered patch holds up the steps before it only until its row has been read once. */
    private boolean blocksEarlierSteps(Step step) {
        return step.needsUndo() || (step.isWatched() && watchEnd == null);
    }

    /** Tries to undo one step. The step ends up undone, refused, or unchanged with a note on why it must wait. */
    private Future<Void> undo(Step step) {
        Step.Created created = step.created();
        String name = created == null ? step.service : created.service();
        for (Catalog catalog : catalogs.get()) {
            Service service = catalog.services().get(name);
            Resource resource = catalog.resources().get(step.resource);
            if (service != null && resource != null) {
                Future<Void> undone = created == null
                        ? restore(
                                step,
                                new EntityLocation(
                                        resource,
                                        service,
                                        step.target,
                                        requireNonNull(step.patch()).format()),
                                null)
                        : delete(
                                step,
                                new EntityLocation(resource, service, created.deletion(), WriteFormat.at(resource)));
                return undone.recover(failure -> {
                    if (failure instanceof TransactionLog.Fenced) {
                        return Future.failedFuture(failure);
                    }
                    postpone(step, "The undo must wait. " + failure.getMessage());
                    return Future.succeededFuture();
                });
            }
        }
        postpone(
                step,
                "The undo must wait for a file with the service '" + name + "' and the resource '" + step.resource
                        + "'");
        return Future.succeededFuture();
    }

    private Future<Void> delete(Step step, EntityLocation location) {
        return courier.send(location.write("DELETE", null, Map.of(), newKey(), Call.Rights.RECOVERY))
                .map(reply -> {
                    recordUndoResponse(step, location, reply);
                    if (step.state() == Step.State.UNDONE) {
                        // Deleting an entity also undoes any patch to it that is in doubt or could not be reversed.
                        write.steps.stream()
                                .filter(other -> other.isUnsettledPatchOf(step))
                                .forEach(Step::markUndone);
                    }
                    return null;
                });
    }

    /** Reads the entity, and restores the attributes that nobody else has changed. It retries once after a conflict. */
    private Future<Void> restore(Step step, EntityLocation location, EntityLocation.@Nullable Version refused) {
        return courier.send(location.read(Call.Rights.RECOVERY)).compose(found -> {
            if (step.isWatched() && step.isOverwritten()) {
                step.stopWatching("It got no response, and a later write has patched the same attributes");
                return Future.succeededFuture();
            }
            EntityLocation.Version read = location.version(found);
            if (read == null) {
                if (found.isSuccess()) {
                    refuse(step, "The service sent no entity to compare with");
                } else {
                    recordUndoResponse(step, location, found);
                }
                return Future.succeededFuture();
            }
            Map<String, Json> valuesToRestore = requireNonNull(step.patch()).valuesToRestore(read.entity());
            if (step.isWatched() && !hasAppeared(step, valuesToRestore.keySet())) {
                recordNoSign(step, "It got no response, and its values have not appeared");
                return Future.succeededFuture();
            }
            if (valuesToRestore.isEmpty()) {
                step.markUndone();
                return Future.succeededFuture();
            }
            EntityLocation.Version version = refused == null ? read : refused.renewed(read);
            Json body = location.format().patch(JsonObjects.object(valuesToRestore), version.entity());
            Call call = location.write("PATCH", body, version.preconditions(), newKey(), Call.Rights.RECOVERY);
            return recordAppearance(step).compose(saved -> courier.send(call)).compose(reply -> {
                if (EntityLocation.isConflict(reply) && refused == null) {
                    return restore(step, location, version);
                }
                recordUndoResponse(step, location, reply);
                return Future.succeededFuture();
            });
        });
    }

    /** Returns whether a row shows a value that only the watched patch, and no earlier step, can have put there. */
    private boolean hasAppeared(Step step, Set<String> matching) {
        Set<String> evidence = new HashSet<>(matching);
        write.steps.stream()
                .filter(other ->
                        other.hasSameTarget(step) && (other.needsUndo() || other.state() == Step.State.UNDO_REFUSED))
                .forEach(other -> evidence.removeAll(other.sentAttributes()));
        return !evidence.isEmpty();
    }

    /** Saves that a watched patch has been applied, because its undo is about to remove the evidence. */
    private Future<Void> recordAppearance(Step step) {
        if (!step.isWatched()) {
            return Future.succeededFuture();
        }
        step.markPatched(null);
        return write.save();
    }

    /** Records a read that showed no sign of a watched patch. The first one starts the watch's time. */
    private void recordNoSign(Step step, String reason) {
        if (watchEnd == null) {
            watchEnd = courier.pause(WATCH);
        }
        if (lastLook) {
            step.stopWatching(reason);
        } else {
            step.postponeUndo(reason);
        }
    }

    private void recordUndoResponse(Step step, EntityLocation location, Reply reply) {
        int status = reply.status();
        String reason = "The service answered its undo with " + WriteFailure.status(reply);
        if (status == 404 && lacksCredentials(step, location.service())) {
            refuse(
                    step,
                    reason + ", which proves nothing: the undo lacks the step's credentials, and the service has"
                            + " neither recovery-headers nor 'auth' for undos");
        } else if (reply.isSuccess() || status == 404 || status == 410) {
            step.markUndone();
        } else if (status >= 500 || status == 429 || status == 408) {
            postpone(step, reason);
        } else {
            refuse(step, reason);
        }
    }

    private void postpone(Step step, String reason) {
        postponed = true;
        step.postponeUndo(reason);
    }

    /** A watched patch whose row cannot be read stays in doubt. */
    private void refuse(Step step, String reason) {
        if (step.isWatched()) {
            recordNoSign(step, reason);
        } else {
            step.markUndoRefused(reason);
        }
    }

    /**
     * Returns whether the undo lacks the credentials that the step had. A service may then hide an existing row behind
     * a 404.
     */
    private boolean lacksCredentials(Step step, Service service) {
        AuthUse token = AuthUse.of(service);
        if (token.undos() || !service.writing().recoveryHeaders().isEmpty()) {
            return false;
        }
        return token.steps() || (step.usedCallerCredentials && !courier.isKnownTo(service));
    }

    /** Each attempt has its own idempotency key, or an idempotent service would replay its first error forever. */
    private static String newKey() {
        return UUID.randomUUID().toString();
    }
}
