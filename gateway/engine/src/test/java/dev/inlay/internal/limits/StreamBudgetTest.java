package dev.inlay.internal.limits;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inlay.internal.limits.StreamBudget.Kind;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class StreamBudgetTest {
    private final MemoryBudget budget = new MemoryBudget();
    private final MemoryAccount request = budget.openAccount(1000);
    private final List<String> cut = new ArrayList<>();

    private StreamBudget.Share holding(String name, Kind kind, long bytes) {
        StreamBudget.Share share = request.openStream(kind, () -> cut.add(name));
        share.resize(bytes);
        return share;
    }

    @Test
    void pastHalfTheStreamWhoseReaderHasBeenStillLongestIsCut() {
        StreamBudget.Share slow = holding("slow", Kind.USUAL, 200);
        StreamBudget.Share stalled = holding("stalled", Kind.USUAL, 200);
        slow.resize(150);
        holding("new", Kind.USUAL, 200);
        stalled.resize(300);
        assertThat(cut).containsExactly("stalled");
        assertThat(budget.held()).isEqualTo(350);
    }

    @Test
    void theResponseToAWriteIsCutOnlyForAnotherOne() {
        holding("write", Kind.COMMITTED, 400);
        holding("read", Kind.USUAL, 200);
        assertThat(cut).containsExactly("read");
        holding("later write", Kind.COMMITTED, 200);
        assertThat(cut).containsExactly("read", "write");
    }

    @Test
    void whereRequestsHoldTheRestOnlyTheResponseToAWriteGoesOn() {
        request.charge(900);
        holding("read", Kind.USUAL, 200);
        holding("write", Kind.COMMITTED, 200).resize(0);
        assertThat(cut).containsExactly("read");
        assertThat(budget.held()).isEqualTo(900);
    }

    @Test
    void aComposedResponseCountsTowardTheHalfWithoutBeingChargedAgain() {
        holding("composed", Kind.PREPAID, 400);
        assertThat(budget.held()).isZero();
        holding("stream", Kind.USUAL, 200);
        assertThat(cut).containsExactly("composed");
    }
}
