package dev.inlay.internal.resolve;

import dev.inlay.internal.limits.LimitExceeded;
import dev.inlay.internal.resolve.PendingKeys.Entry;
import dev.inlay.internal.resolve.PendingKeys.Group;
import dev.inlay.internal.resolve.PendingKeys.Source;
import dev.inlay.internal.resolve.RelationStep.Target;
import dev.inlay.json.Key;
import dev.inlay.spi.Problem;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Stands in for the lookups in a throwaway {@link Resolution}, which goes through the results that have come so far. It
 * sends each lookup of a later level to which no missing result could add a key, at that level or an earlier one. The
 * rows are walked as the real resolution will walk them, so the lookup has the same keys in the same order.
 */
final class Preview {
    /** A plan whose rows take more is not previewed, since the request pays for them a second time. */
    private static final long MAX_BYTES = 8 << 20;

    /** The throwaway resolution's own keys, headers and estimate of work. */
    final Resolver scratch;

    private final Resolver real;
    private final LookAhead lookAhead;
    private final int awaitedLevel;
    private final ReachableLookups incomplete;

    /** The sources that lack a result at an earlier level than the one that is being fetched. */
    private final Set<Source> unfinished = new HashSet<>();

    /** The request's own entry for each of the preview's that is in flight. */
    private final Map<Entry, Entry> inFlight = new IdentityHashMap<>();

    private final List<List<Entry>> waits = new ArrayList<>();
    private long charged;

    Preview(Resolver real, LookAhead lookAhead, int awaitedLevel) {
        this.real = real;
        this.scratch = real.scratch();
        this.lookAhead = lookAhead;
        this.awaitedLevel = awaitedLevel;
        this.incomplete = new ReachableLookups(real.catalog);
    }

    /** For each step that the preview could not finish, the keys that it waits for. */
    List<List<Entry>> waits() {
        return waits;
    }

    /** Charges the request until the preview is closed. */
    void charge(long bytes) {
        if (charged + bytes > MAX_BYTES) {
            throw new LimitExceeded(new Problem(503, "The plan has too many rows to preview"));
        }
        real.meter.charge(bytes);
        charged += bytes;
    }

    void close() {
        real.meter.release(charged);
    }

    /** Called before each pause, and stops a preview that is no longer of use. */
    void endSlice() {
        lookAhead.countSlice();
        checkWanted();
    }

    private void checkWanted() {
        if (!lookAhead.isAt(awaitedLevel)) {
            throw new Problem(503, "The preview is no longer needed");
        }
    }

    /** Sends the complete lookups of a level, and returns the targets that have a result already. */
    List<Target> fetch(int level, List<Target> targets) {
        List<Source> lacking = new ArrayList<>();
        for (Group group : scratch.pendingKeys.groups()) {
            List<Key> keys = group.takeUnsent();
            if (!keys.isEmpty() && level > awaitedLevel && isComplete(group.source, level)) {
                checkWanted();
                real.pendingKeys.loadEarly(group, keys, level - awaitedLevel);
            }
            if (!copyResults(group, keys)) {
                lacking.add(group.source);
            }
        }
        unfinished.addAll(lacking);
        List<Target> known = new ArrayList<>();
        List<Target> missing = new ArrayList<>();
        Set<RelationStep> waiting = Collections.newSetFromMap(new IdentityHashMap<>());
        for (Target target : targets) {
            (target.entry().found != null ? known : missing).add(target);
            if (target.entry().found == null && waiting.add(target.step())) {
                target.step().leaveUnfinished(incomplete, level + 1);
            }
        }
        // A key that is not sent keeps the preview's entry, which never gets a result. Its step waits for another.
        waits.addAll(LookAhead.byStep(missing, target -> inFlight.getOrDefault(target.entry(), target.entry())));
        return known;
    }

    private boolean isComplete(Source source, int level) {
        if (incomplete.mayGetKeys(source.lookup(), level)) {
            return false;
        }
        // A whole list and its first rows may serve for each other from the cache, which saves the later call.
        return real.catalog.resource(source.lookup().resource()).cache() == null
                || unfinished.stream().noneMatch(other -> other.lookup() == source.lookup() && !other.equals(source));
    }

    /** Gives the keys the results that the request has, and says whether it has all. */
    private boolean copyResults(Group group, List<Key> keys) {
        boolean all = true;
        for (Key key : keys) {
            Entry own = group.entry(key);
            Entry asked = real.pendingKeys.find(group.source, key);
            own.found = asked == null ? null : asked.found;
            own.charged = true;
            all &= own.found != null;
            if (asked != null && asked.found == null) {
                inFlight.put(own, asked);
            }
        }
        return all;
    }
}
