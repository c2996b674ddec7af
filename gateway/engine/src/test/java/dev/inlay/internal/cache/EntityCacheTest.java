package dev.inlay.internal.cache;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.limits.Clock;
import dev.inlay.json.Key;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EntityCacheTest {
    private static final Digest SCOPE = Digest.of(List.of("scope"));
    private static final long MINUTE = Duration.ofMinutes(1).toNanos();

    private long now;
    private final EntityCache cache = new EntityCache(
            1_000_000,
            new Clock() {
                @Override
                public long nanos() {
                    return now;
                }

                @Override
                public Timer after(long nanos, Runnable task) {
                    throw new UnsupportedOperationException();
                }
            },
            null);
    private final Generations users = cache.generations("users");

    private static Key key(int id) {
        return Key.of(Integer.toString(id));
    }

    private void put(int id, long staleUntil, long keptUntil) {
        CacheEntry.Lifetime lifetime = new CacheEntry.Lifetime(staleUntil, staleUntil, keptUntil);
        cache.put(
                new EntityCache.Id(SCOPE, key(id)),
                new CacheEntry(LookupResult.NOTHING, lifetime, users, key(id), users.stamp()));
    }

    private CacheEntry get(int id) {
        return cache.get(new EntityCache.Id(SCOPE, key(id)));
    }

    private void invalidate(int id) {
        cache.invalidate(new Invalidation(Set.of("users"), Map.of("users", List.of(key(id)))));
    }

    @Test
    void anInvalidationByIdReachesThatEntityAloneAndTheNextSweepRemovesIt() {
        IntStream.range(0, 1000).forEach(id -> put(id, MINUTE, MINUTE));
        invalidate(7);
        assertThat(IntStream.range(0, 1000).filter(id -> !get(id).isCurrent())).containsExactly(7);

        cache.sweep();
        assertThat(IntStream.range(0, 1000).filter(id -> get(id) == null)).containsExactly(7);
    }

    @Test
    void anEntryOutlivesAnyNumberOfWritesToOthersButALoadFromBeforeAForgottenOneDoesNot() {
        long loadBegan = users.stamp();
        put(-1, MINUTE, MINUTE);
        for (int id = 0; id < 3 * Generations.REMEMBERED_IDS; id++) {
            invalidate(id);
            if (id % 1000 == 0) {
                cache.sweep();
            }
        }
        assertThat(get(-1).isCurrent()).isTrue();
        assertThat(users.isCurrent(loadBegan, key(0))).isFalse();
    }

    @Test
    void anEntryIsKeptForItsETagOnlyWhileTheCacheIsNotCrowded() {
        put(0, MINUTE / 2, 2 * MINUTE);
        now = MINUTE;
        cache.sweep();
        assertThat(get(0)).isNotNull();

        IntStream.range(1, 2300).forEach(id -> put(id, 9 * MINUTE, 9 * MINUTE));
        now += MINUTE / 2;
        assertThat(get(0)).isNotNull();
        cache.sweep();
        assertThat(get(0)).isNull();
        assertThat(get(1)).isNotNull();
    }
}
