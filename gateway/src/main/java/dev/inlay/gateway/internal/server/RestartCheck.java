package dev.inlay.gateway.internal.server;

import dev.inlay.internal.config.InvalidRoutesFile;
import dev.inlay.internal.config.KeyLines;
import dev.inlay.internal.config.Settings;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Refuses an edit of the routes file that changes what a running process cannot, and names each such key's line. */
final class RestartCheck {
    private record Fixed(String key, String change, Function<Settings, @Nullable Object> value) {
        int line(KeyLines lines) {
            return lines.at(key.split("\\.")).line();
        }
    }

    private static final List<Fixed> FIXED = List.of(
            new Fixed("listen", "has changed", Settings::listen),
            new Fixed("admin", "has changed", Settings::admin),
            new Fixed("cache.redis", "has changed", Settings::redis),
            new Fixed("access-log", "has changed", Settings::accessLog),
            new Fixed("tls", "was added or removed", settings -> settings.tls() != null),
            new Fixed(
                    "tls.ca",
                    "was added or removed",
                    settings -> settings.tls() != null && settings.tls().ca() != null));

    private RestartCheck() {}

    /**
     * Compares a file's settings with those that the process began with. It blocks.
     *
     * @throws InvalidRoutesFile with a fault for each key that takes a restart
     */
    static void require(Path file, Settings running, Settings next) {
        List<Fixed> changed = FIXED.stream()
                .filter(fixed -> !Objects.equals(fixed.value.apply(running), fixed.value.apply(next)))
                .toList();
        if (!changed.isEmpty()) {
            KeyLines lines = KeyLines.of(file);
            throw new InvalidRoutesFile(changed.stream()
                    .sorted(Comparator.comparingInt(fixed -> fixed.line(lines)))
                    .map(fixed -> file + ":" + fixed.line(lines) + ": '" + fixed.key + "' " + fixed.change
                            + ", which takes a restart")
                    .toList());
        }
    }
}
