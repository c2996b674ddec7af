package dev.inlay.gateway.internal.console;

import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class TotalsHistoryTest {
    private long seconds;

    @Test
    void theSamplesReachBackAMinuteAndNoFurther() {
        TotalsHistory history = new TotalsHistory(
                () -> "jvm_x 1\ninlay_x_bucket{le=\"1\"} 1\ninlay_x " + seconds,
                () -> TimeUnit.SECONDS.toNanos(seconds));

        for (seconds = 10; seconds <= 300; seconds += 10) {
            history.sample();
        }
        seconds = 304;

        JsonArray samples = history.toJson().getJsonArray("samples");
        assertThat(samples).hasSize(7);
        assertThat(samples.getJsonObject(0)).isEqualTo(JsonObject.of("age", 64.0, "totals", "inlay_x 240"));
    }
}
