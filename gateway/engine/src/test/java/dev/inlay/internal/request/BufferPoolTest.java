package dev.inlay.internal.request;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.limits.MemoryBudget;
import org.junit.jupiter.api.Test;

class BufferPoolTest {
    private final MemoryBudget memory = new MemoryBudget();
    private final byte[] free = new byte[6000];

    @Test
    void aFreeArrayGoesToOneTakerWhoPaysForAllOfIt() {
        BufferPool.giveBack(free);
        assertThat(BufferPool.take(5000, memory.openAccount(20_000))).isSameAs(free);
        assertThat(memory.held()).isEqualTo(6000);
        assertThat(BufferPool.take(5000, memory.openAccount(20_000)))
                .isNotSameAs(free)
                .hasSize(5000);
    }

    @Test
    void aResponseGetsItsOwnArrayWhereTheFreeOneIsTooShortOrMuchTooLong() {
        BufferPool.giveBack(free);
        assertThat(BufferPool.take(7000, memory.openAccount(8000))).hasSize(7000);
        BufferPool.giveBack(new byte[1_000_000]);
        assertThat(BufferPool.take(600_000, memory.openAccount(650_000))).hasSize(600_000);
    }
}
