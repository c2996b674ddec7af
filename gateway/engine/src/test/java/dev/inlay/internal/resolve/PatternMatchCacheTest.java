package dev.inlay.internal.resolve;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class PatternMatchCacheTest {
    private final PatternMatchCache verdicts = new PatternMatchCache(1);

    private static byte[] key(int length) {
        return "k".repeat(length).getBytes(UTF_8);
    }

    @Test
    void aNumberIsGivenOnlyForTheVeryKeyThatItWasPutFor() {
        assertThat(verdicts.get(0, key(0))).isEqualTo(PatternMatchCache.UNKNOWN);
        verdicts.put(0, key(5), 0);
        assertThat(verdicts.get(0, key(5))).isZero();
        assertThat(verdicts.get(0, key(4))).isEqualTo(PatternMatchCache.UNKNOWN);
        assertThat(verdicts.get(0, "kkkkx".getBytes(UTF_8))).isEqualTo(PatternMatchCache.UNKNOWN);
        verdicts.put(0, key(3), 70_000);
        assertThat(verdicts.get(0, key(3))).isEqualTo(70_000);
        assertThat(verdicts.get(0, key(5))).isEqualTo(PatternMatchCache.UNKNOWN);
    }

    @Test
    void aKeyTooLongForASlotIsNotKeptAndSpoilsNone() {
        verdicts.put(0, key(59), 1);
        verdicts.put(0, key(60), 2);
        assertThat(verdicts.get(0, key(60))).isEqualTo(PatternMatchCache.UNKNOWN);
        assertThat(verdicts.get(0, key(59))).isEqualTo(1);
    }

    @Test
    void threadsThatShareASlotNeverReadEachOthersNumbers() {
        long wrong = IntStream.range(0, 1_000_000)
                .parallel()
                .filter(turn -> {
                    int number = turn % 3;
                    verdicts.put(0, key(40 + number), number);
                    int got = verdicts.get(0, key(40 + number));
                    return got != number && got != PatternMatchCache.UNKNOWN;
                })
                .count();
        assertThat(wrong).isZero();
    }
}
