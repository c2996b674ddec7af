package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.JsonObjects;
import dev.inlay.inclusion.internal.payload.WriteFormat;
import dev.inlay.json.Json;
import dev.inlay.model.Catalog;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import dev.inlay.spi.Call;
import dev.inlay.spi.Courier;
import dev.inlay.spi.Reply;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Undoes the steps of a compound write in reverse order, with compensating DELETE and PATCH calls. */
final class Rollback {
    /** How often a create that is in doubt is resent before it is left to the operator. */
    private static final int MAX_RESENDS = 6;

    private final TransactionLog write;
    private final Courier courier;
    private final Supplier<List<Catalog>> catalogs;
    private int passes;

    /** Services and resources are found by name, in the first of the catalogs that has them. */
    Rollback(TransactionLog write, Courier courier, Supplier<List<Catalog>> catalogs) {
        this.write = write;
        this.courier = courier;
        this.catalogs = catalogs;
    }

    /** Undoes steps until none is left or one must be retried later. It fails if the journal cannot be saved. */
    Future<Void> pass() {
        passes++;
        return from(write.steps.size() - 1);
    }

    /** Waits before the next attempt, with exponential backoff up to 16 seconds and jitter. */
    Future<Void> backOff() {
        long maxMillis = 500L << Math.min(Math.max(passes - 1, 0), 5);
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
            if (step.needsUndo()) {
                return write.save()
                        .compose(saved -> undo(step))
                        .compose(tried -> step.needsUndo() ? Future.succeededFuture() : from(index - 1));
            }
        }
        return Future.succeededFuture();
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
                return undone.otherwise(failure -> {
                    step.postponeUndo("The undo must wait. " + failure.getMessage());
                    return null;
                });
            }
        }
        step.postponeUndo("The undo must wait for a file with the service '" + name + "' and the resource '"
                + step.resource + "'");
        return Future.succeededFuture();
    }

    private Future<Void> delete(Step step, EntityLocation location) {
        return courier.send(location.write("DELETE", null, Map.of(), newKey(), Call.Rights.RECOVERY))
                .map(reply -> {
                    recordUndoResponse(step, location, reply);
                    if (step.state() == Step.State.UNDONE) {
                        // Deleting an entity also undoes any patch to it that could not be reversed.
                        write.steps.stream()
                                .filter(other -> other.state() == Step.State.UNDO_REFUSED
                                        && !other.isCreate()
                                        && other.service.equals(
                                                location.service().name())
                                        && other.target.equals(location.target()))
                                .forEach(other -> other.markUndone());
                    }
                    return null;
                });
    }

    /** Reads the entity, and restores the attributes that nobody else has changed. It retries once after a conflict. */
    private Future<Void> restore(Step step, EntityLocation location, EntityLocation.@Nullable Version refused) {
        return courier.send(location.read(Call.Rights.RECOVERY)).compose(found -> {
            EntityLocation.Version read = location.version(found);
            if (read == null && found.status() / 100 == 2) {
                step.markUndoRefused("The service sent no entity to compare with");
                return Future.succeededFuture();
            }
            Map<String, Json> valuesToRestore =
                    read == null ? Map.of() : requireNonNull(step.patch()).valuesToRestore(read.entity());
            if (read == null || valuesToRestore.isEmpty()) {
                recordUndoResponse(step, location, found);
                return Future.succeededFuture();
            }
            EntityLocation.Version version = refused == null ? read : refused.renewed(read);
            Json body = location.format().patch(JsonObjects.object(valuesToRestore), version.entity());
            return courier.send(location.write("PATCH", body, version.preconditions(), newKey(), Call.Rights.RECOVERY))
                    .compose(reply -> {
                        if (EntityLocation.isConflict(reply) && refused == null) {
                            return restore(step, location, version);
                        }
                        recordUndoResponse(step, location, reply);
                        return Future.succeededFuture();
                    });
        });
    }

    private void recordUndoResponse(Step step, EntityLocation location, Reply reply) {
        int status = reply.status();
        String reason = "The service answered its undo with " + status;
        if (status == 404 && lacksCredentials(step, location.service())) {
            step.markUndoRefused(reason
                    + ", which proves nothing: the caller's credentials are gone, and it has no recovery-headers");
        } else if (status / 100 == 2 || status == 404 || status == 410) {
            step.markUndone();
        } else if (status >= 500 || status == 429 || status == 408) {
            step.postponeUndo(reason);
        } else {
            step.markUndoRefused(reason);
        }
    }

    /**
     * Returns whether the undo lacks the credentials that the step had. A service may then hide an existing row behind
     * a 404.
     */
    private boolean lacksCredentials(Step step, Service service) {
        return step.usedCallerCredentials
                && !courier.isKnownTo(service)
                && service.writing().recoveryHeaders().isEmpty();
    }

    /** Each attempt has its own idempotency key, or an idempotent service would replay its first error forever. */
    private static String newKey() {
        return UUID.randomUUID().toString();
    }
}
