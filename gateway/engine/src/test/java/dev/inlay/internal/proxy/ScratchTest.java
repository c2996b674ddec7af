package dev.inlay.internal.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.http.Memory;
import org.junit.jupiter.api.Test;

class ScratchTest {
    private final Memory memory = new Memory();
    private final byte[] free = new byte[6000];

    @Test
    void aFreeArrayGoesToOneTakerWhoPaysForAllOfIt() {
        Scratch.giveBack(free);
        assertThat(Scratch.take(5000, memory.account(20_000))).isSameAs(free);
        assertThat(memory.held()).isEqualTo(6000);
        assertThat(Scratch.take(5000, memory.account(20_000))).isNotSameAs(free).hasSize(5000);
    }

    @Test
    void anAnswerGetsItsOwnArrayWhereTheFreeOneIsTooShortOrMuchTooLong() {
        Scratch.giveBack(free);
        assertThat(Scratch.take(7000, memory.account(7000))).hasSize(7000);
        Scratch.giveBack(new byte[1_000_000]);
        assertThat(Scratch.take(600_000, memory.account(607_000))).hasSize(600_000);
    }
}
