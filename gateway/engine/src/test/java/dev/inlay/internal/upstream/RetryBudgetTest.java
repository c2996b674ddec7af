package dev.inlay.internal.upstream;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.limits.Clock;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RetryBudgetTest implements Clock {
    private long now = -3_500_000_000L;

    @Override
    public long nanos() {
        return now;
    }

    @Override
    public Timer after(long nanos, Runnable task) {
        throw new UnsupportedOperationException();
    }

    private static long drain(RetryBudget budget) {
        return Stream.generate(budget::tryRetry).takeWhile(allowed -> allowed).count();
    }

    @Test
    void retriesAreTenPlusAFifthOfTheLookupsInAnyTenSeconds() {
        RetryBudget budget = new RetryBudget(this);
        IntStream.range(0, 100).forEach(i -> budget.countLookup());
        assertThat(drain(budget)).isEqualTo(30);
        now += 9_900_000_000L;
        assertThat(drain(budget)).isZero();
        now += 1_200_000_000L;
        assertThat(drain(budget)).isEqualTo(10);
    }
}
