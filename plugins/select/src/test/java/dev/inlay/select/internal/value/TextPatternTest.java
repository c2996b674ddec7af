package dev.inlay.select.internal.value;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class TextPatternTest {
    @Test
    void classesThatAreSlowToCompileCountForManyParts() {
        assertThatThrownBy(() -> TextPattern.regex("\\pL|".repeat(100) + "a", false))
                .hasMessageContaining("too large");
        assertThatThrownBy(() -> TextPattern.regex("[\u2000-\uffee]".repeat(10), true))
                .hasMessageContaining("too large");
        assertThat(TextPattern.regex("^\\p{Lu}\\pL+[\u4e00-\u9fff]*$", true).size())
                .isBetween(500L, 600L);
    }
}
