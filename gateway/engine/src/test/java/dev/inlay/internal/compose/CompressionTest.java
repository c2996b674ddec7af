package dev.inlay.internal.compose;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.MultiMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CompressionTest {
    private static MultiMap accepting(String codings) {
        return MultiMap.caseInsensitiveMultiMap().add("Accept-Encoding", codings);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            gzip, deflate, br, zstd  | zstd
            gzip;q=0.5, ZSTD ; Q=0.5 | zstd
            gzip, zstd;q=0.9         | gzip
            *, zstd;q=0.9            | gzip
            gzip;q=0, zstd;q=0.001   | zstd
            gzip;q=high              | gzip
            *                        | gzip
            zstd;q=0, br             |
            """)
    void theHigherWeightWinsAndZstdWinsATie(String accepted, String coding) {
        Encoder chosen = Compression.available().choose(accepting(accepted));

        assertThat(chosen == null ? null : chosen.coding()).isEqualTo(coding);
    }

    @Test
    void theJdksGzipTakesThePlaceOfNativeCodeThatDoesNotLoad() {
        Compression plain = new Compression(
                () -> {
                    throw new UnsatisfiedLinkError("noexec");
                },
                () -> {
                    throw new NoClassDefFoundError("absent");
                });

        assertThat(plain.choose(accepting("zstd, gzip"))).isSameAs(Encoder.JDK_GZIP);
        assertThat(plain.choose(accepting("zstd"))).isNull();
    }
}
