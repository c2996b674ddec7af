package dev.inlay.internal.upstream;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/** A service's {@code max-in-flight}. Waiting requests take turns, so a wide one starves no other. */
public final class FairQueue {
    private final Map<Object, Set<Runnable>> waiting = new LinkedHashMap<>();
    private int free;

    FairQueue(int places) {
        this.free = places;
    }

    /** Takes a place and says so; or else queues {@code admitted}, which later runs on any thread, holding a place. */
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

    /** Gives a place back. */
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
