package dev.inlay.internal.load;

import dev.inlay.internal.observe.RequestListener;

/** Counts one request's keys, cache hits and rounds of lookups, for metrics and {@code Server-Timing}. */
public final class LookupStats {
    private final RequestListener listener;
    private int hits;
    private int keys;
    private int level;

    public LookupStats(RequestListener listener) {
        this.listener = listener;
    }

    public int hits() {
        return hits;
    }

    public int keys() {
        return keys;
    }

    /** How many rounds of lookups have begun. */
    public int level() {
        return level;
    }

    public void beginLevel(int newKeys) {
        level++;
        keys += newKeys;
    }

    void countCacheRead(String resource, int hit, int missed, int stale) {
        hits += hit;
        listener.cacheRead(resource, level, hit, missed, stale);
    }
}
