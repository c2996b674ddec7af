package dev.inlay.internal.resolve;

import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.resolve.PendingKeys.Entry;
import dev.inlay.internal.resolve.RelationStep.Target;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * Keeps a slow lookup from holding up the other branches of a plan. While a {@link Resolution} waits for a level, this
 * runs a {@link Preview} each time that a step with further steps has all its results.
 *
 * <p>The resolution itself still goes level by level, and finds those lookups made. So its rows, headers and errors do
 * not depend on which branch was faster, and looking ahead can be given up at any point.
 */
final class LookAhead {
    /** A preview waits this long, so that lookups which end close together cost none. */
    static final long DELAY_NANOS = 2_000_000;

    /** Bounds the processor time of all previews of one plan. A slice takes about a millisecond at most. */
    private static final int MAX_SLICES = 128;

    private final Resolver resolver;
    private final Function<Preview, Future<?>> resolveAgain;

    /** For each step that may lead to further lookups, the keys that it waits for. */
    private List<List<Entry>> waits = List.of();

    /** The level that the resolution waits for, or 0. */
    private int level;

    private int slicesLeft = MAX_SLICES;
    private boolean busy;

    /** {@code resolveAgain} resolves the same rows and plan as a preview. */
    LookAhead(Resolver resolver, Function<Preview, Future<?>> resolveAgain) {
        this.resolver = resolver;
        this.resolveAgain = resolveAgain;
    }

    /** Whether one step of a level could go on while another waits. */
    static boolean mayHelp(List<Target> targets) {
        boolean several = false;
        boolean further = false;
        for (int i = 0; i < targets.size() && !(several && further); i++) {
            several |= targets.get(i).step() != targets.get(0).step();
            further |= targets.get(i).step().goesOn();
        }
        return several && further;
    }

    /** Groups the targets' entries by their step, and leaves out the steps that lead to no further lookup. */
    static List<List<Entry>> byStep(List<Target> targets, Function<Target, Entry> entry) {
        Map<RelationStep, List<Entry>> entries = new IdentityHashMap<>(4);
        for (Target target : targets) {
            if (target.step().mayLeadOn()) {
                entries.computeIfAbsent(target.step(), first -> new ArrayList<>())
                        .add(entry.apply(target));
            }
        }
        return List.copyOf(entries.values());
    }

    /** Looks ahead until a level has been fetched. */
    void during(int awaitedLevel, List<Target> targets, Future<Void> fetched) {
        level = awaitedLevel;
        waits = byStep(targets, Target::entry);
        resolver.pendingKeys.onResult(this::scheduleIfDue);
        fetched.onComplete(done -> {
            level = 0;
            waits = List.of();
            resolver.pendingKeys.onResult(null);
        });
        scheduleIfDue();
    }

    /** Whether a preview that began during a level may go on. */
    boolean isAt(int awaitedLevel) {
        return level == awaitedLevel && slicesLeft >= 0 && resolver.pendingKeys.mayLoadEarly();
    }

    void countSlice() {
        slicesLeft--;
    }

    private boolean isDue() {
        for (List<Entry> entries : waits) {
            // Results are dropped from the end, so that each is looked at about once.
            while (!entries.isEmpty() && entries.get(entries.size() - 1).found != null) {
                entries.remove(entries.size() - 1);
            }
            if (entries.isEmpty()) {
                return true;
            }
        }
        return false;
    }

    private void scheduleIfDue() {
        if (!busy && slicesLeft > 0 && isDue()) {
            busy = true;
            resolver.soon.execute(this::preview);
        }
    }

    private void preview() {
        int awaitedLevel = level;
        if (!isDue() || !isAt(awaitedLevel)) {
            busy = false;
            return;
        }
        countSlice();
        Preview preview = new Preview(resolver, this, awaitedLevel);
        resolveAgain.apply(preview).onComplete((rows, failure) -> {
            busy = false;
            preview.close();
            // Any failure of the request is left for the resolution to meet, in its own order.
            if (failure instanceof LimitExceeded) {
                slicesLeft = 0;
            }
            if (level == awaitedLevel) {
                waits = preview.waits();
            }
            scheduleIfDue();
        });
    }
}
