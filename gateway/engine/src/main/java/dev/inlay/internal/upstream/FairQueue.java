package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * Enforces a service's {@code max-in-flight}. Waiting requests take turns, so that one with many calls starves no
 * other.
 */
public final class FairQueue {
    private final Map<Object, Set<Runnable>> waiting = new LinkedHashMap<>();
    private int free;

    FairQueue(int slots) {
        this.free = slots;
    }

    /**
     * Takes a slot and returns true, or queues {@code admitted}, which later runs on any thread with a slot taken for
     * it.
     */
    public synchronized boolean enter(Object request, Runnable admitted) {
        if (free > 0) {
            free--;
            return true;
        }
        waiting.computeIfAbsent(request, first -> new LinkedHashSet<>()).add(admitted);
        return false;
    }

    /** Takes a call out of the queue, if it is still there. */
    public synchronized void withdraw(Object request, Runnable admitted) {
        Set<Runnable> calls = waiting.get(request);
        if (calls != null && calls.remove(admitted) && calls.isEmpty()) {
            waiting.remove(request);
        }
    }

    /** Releases a slot. */
    public void leave() {
        Runnable next;
        synchronized (this) {
            if (waiting.isEmpty()) {
                free++;
                return;
            }
            Object request = waiting.keySet().iterator().next();
            Set<Runnable> calls = requireNonNull(waiting.remove(request));
            next = calls.iterator().next();
            calls.remove(next);
            if (!calls.isEmpty()) {
                waiting.put(request, calls);
            }
        }
        next.run();
    }
}
