package dev.inlay.inclusion.internal.write;

import static java.util.Objects.requireNonNull;

import dev.inlay.inclusion.internal.payload.Attributes;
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

/** Undoes a write's steps, last first. */
final class Rollback {
    /** How often a doubtful create is sent again before it is left to the operator. */
    private static final int MOST_REPEATS = 6;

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

    /** Goes as far as it can now: to the first step, or to an undo that must wait. It fails if a save does. */
    Future<Void> pass() {
        passes++;
        return from(write.steps.size() - 1);
    }

    /** Waits for the next pass: twice as long each time, up to 16 seconds, less some jitter. */
    Future<Void> backOff() {
        long most = 500L << Math.min(Math.max(passes - 1, 0), 5);
        return courier.pause(Duration.ofMillis(ThreadLocalRandom.current().nextLong(most / 2, most)));
    }

    private Future<Void> from(int last) {
        for (int at = last; at >= 0; at--) {
            Step step = write.steps.get(at);
            int index = at;
            Supplier<Future<Void>> repeat = step.resend();
            if (repeat != null) {
                return write.save().compose(saved -> repeat.get()).compose(repeated -> {
                    if (passes >= MOST_REPEATS) {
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

    /** Leaves the step undone, refused, or as it was, with a note that says why it must wait. */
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
                                        requireNonNull(step.patch()).shape()),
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

    private Future<Void> delete(Step step, EntityLocation place) {
        return courier.send(place.write("DELETE", null, Map.of(), newKey(), Call.Rights.RECOVERY))
                .map(reply -> {
                    judge(step, place, reply);
                    if (step.state() == Step.State.UNDONE) {
                        // A link that could not be taken back is gone with its root.
                        write.steps.stream()
                                .filter(other -> other.state() == Step.State.UNDO_REFUSED
                                        && !other.isCreate()
                                        && other.service.equals(place.service().name())
                                        && other.target.equals(place.target()))
                                .forEach(other -> other.markUndone());
                    }
                    return null;
                });
    }

    /** Reads the entity and patches back what is still ours; after a conflict, once more. */
    private Future<Void> restore(Step step, EntityLocation place, EntityLocation.@Nullable Version refused) {
        return courier.send(place.read(Call.Rights.RECOVERY)).compose(found -> {
            EntityLocation.Version read = place.version(found);
            if (read == null && found.status() / 100 == 2) {
                step.markUndoRefused("The service sent no entity to compare with");
                return Future.succeededFuture();
            }
            Map<String, Json> back =
                    read == null ? Map.of() : requireNonNull(step.patch()).back(read.entity());
            if (read == null || back.isEmpty()) {
                judge(step, place, found);
                return Future.succeededFuture();
            }
            EntityLocation.Version version = refused == null ? read : refused.renewed(read);
            Json body = place.shape().patch(Attributes.object(back), version.entity());
            return courier.send(place.write("PATCH", body, version.guard(), newKey(), Call.Rights.RECOVERY))
                    .compose(reply -> {
                        if (EntityLocation.isConflict(reply) && refused == null) {
                            return restore(step, place, version);
                        }
                        judge(step, place, reply);
                        return Future.succeededFuture();
                    });
        });
    }

    private void judge(Step step, EntityLocation place, Reply reply) {
        int status = reply.status();
        String answered = "The service answered its undo with " + status;
        if (status == 404 && isStranger(step, place.service())) {
            step.markUndoRefused(answered
                    + ", which proves nothing: the caller's credentials are gone, and it has no recovery-headers");
        } else if (status / 100 == 2 || status == 404 || status == 410) {
            step.markUndone();
        } else if (status >= 500 || status == 429 || status == 408) {
            step.postponeUndo(answered);
        } else {
            step.markUndoRefused(answered);
        }
    }

    /** Services hide a caller's rows from a stranger by saying that there are none. */
    private boolean isStranger(Step step, Service service) {
        return step.personal
                && !courier.isKnownTo(service)
                && service.writing().recoveryHeaders().isEmpty();
    }

    /** Each try has its own, or an idempotent service would repeat its first fault for ever. */
    private static String newKey() {
        return UUID.randomUUID().toString();
    }
}
