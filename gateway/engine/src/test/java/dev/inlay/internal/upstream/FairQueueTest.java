package dev.inlay.internal.upstream;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FairQueueTest {
    @Test
    void waitingRequestsTakeTurnsAndOneThatWithdrewIsSkipped() {
        FairQueue queue = new FairQueue(1);
        List<String> order = new ArrayList<>();
        assertThat(queue.enter("first", () -> {})).isTrue();
        Runnable withdrawn = () -> order.add("withdrawn");
        queue.enter("gone", withdrawn);
        Stream.of("wide", "wide", "wide", "small").forEach(request -> queue.enter(request, () -> order.add(request)));
        queue.withdraw("gone", withdrawn);
        IntStream.range(0, 5).forEach(i -> queue.leave());
        assertThat(order).containsExactly("wide", "small", "wide", "wide");
        assertThat(queue.enter("later", () -> {})).isTrue();
        assertThat(queue.enter("later", () -> {})).isFalse();
    }
}
