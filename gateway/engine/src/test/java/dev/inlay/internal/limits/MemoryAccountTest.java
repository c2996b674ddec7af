package dev.inlay.internal.limits;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.inlay.spi.Problem;
import org.junit.jupiter.api.Test;

class MemoryAccountTest {
    private final MemoryBudget budget = new MemoryBudget();
    private final MemoryAccount first = budget.openAccount(6400);
    private final MemoryAccount second = budget.openAccount(6400);

    private static Problem refusal(Runnable charge) {
        return catchThrowableOfType(LimitExceeded.class, charge::run).problem();
    }

    @Test
    void onlyARefusalThatOthersCauseAsksForARetry() {
        first.charge(4000);
        assertThat(refusal(() -> second.charge(4000)).headers()).containsKey("Retry-After");
        assertThat(refusal(() -> first.charge(4000)).headers()).doesNotContainKey("Retry-After");
        assertThat(budget.held()).isEqualTo(4000);
    }

    @Test
    void aLargeRequestLeavesMemoryForSmallOnes() {
        first.charge(6000);
        assertThat(first.tryCharge(1)).isFalse();
        assertThat(second.tryCharge(100)).isTrue();
    }

    @Test
    void anArrayGrowsOnlyIfBothItsCopiesFit() {
        first.charge(3000);
        assertThat(first.tryResize(3000, 4000)).isFalse();
        first.resize(3000, 2000);
        assertThat(budget.held()).isEqualTo(2000);
    }

    @Test
    void aClosedAccountHoldsNothingAndStillRefusesTooMuch() {
        first.charge(3000);
        first.close();
        assertThat(first.tryCharge(5000)).isTrue();
        assertThat(first.tryCharge(5000)).isFalse();
        assertThat(budget.held()).isZero();
    }
}
