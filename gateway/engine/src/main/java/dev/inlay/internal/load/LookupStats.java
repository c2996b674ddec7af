package dev.inlay.internal.load;

import dev.inlay.internal.observe.RequestListener;

/** Counts one request's keys, cache hits and rounds of lookups, for metrics and {@code Server-Timing}. */
public final class LookupStats {
    private final RequestListener listener;
    private final LookupStats total;
    private int hits;
    private int keys;
    private int level;

    public LookupStats(RequestListener listener) {
        this.listener = listener;
        this.total = this;
    }

    private LookupStats(LookupStats total, int level) {
        this.listener = total.listener;
        this.total = total;
        this.level = level;
    }

    /** The stats for lookups that are sent some levels ahead of the current one. Their hits count here. */
    LookupStats ahead(int levels) {
        return new LookupStats(this, level + levels);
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
        total.hits += hit;
        listener.cacheRead(resource, level, hit, missed, stale);
    }
}
