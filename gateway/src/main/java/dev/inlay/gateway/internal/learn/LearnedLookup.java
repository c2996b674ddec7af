package dev.inlay.gateway.internal.learn;

import dev.inlay.gateway.internal.discovery.Guess;
import dev.inlay.gateway.internal.discovery.YamlQuoting;
import dev.inlay.model.Percent;
import dev.inlay.model.Template;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A {@code get} or a {@code find}, with the evidence for it.
 *
 * @param url its template
 * @param settings its other keys, with their values as plain text
 */
record LearnedLookup(String url, Map<String, String> settings, String evidence) {
    LearnedLookup(String url) {
        this(url, Map.of(), "");
    }

    LearnedLookup with(String key, String value) {
        Map<String, String> more = new LinkedHashMap<>(settings);
        more.put(key, value);
        return new LearnedLookup(url, more, evidence);
    }

    LearnedLookup because(String reason) {
        return new LearnedLookup(url, settings, evidence.isEmpty() ? reason : evidence + "; " + reason);
    }

    boolean isBatch() {
        return url.contains("{keys}") || url.endsWith("*}");
    }

    /** The same filter, for one key a call. */
    LearnedLookup forOneKey() {
        Map<String, String> kept = new LinkedHashMap<>(settings);
        kept.remove("join");
        return new LearnedLookup(
                url.replace("{keys}", "{key}").replaceFirst("\\{\\?(.*)\\*}$", "?$1={key}"), kept, evidence);
    }

    /** The path and query that the gateway would send for these keys; null if a key cannot stand in a path. */
    @Nullable
    String target(List<String> keys) {
        String quote = settings.getOrDefault("quote", "");
        List<String> quoted = keys.stream()
                .map(key -> quote.isEmpty() ? key : quote + key.replace(quote, quote + quote) + quote)
                .toList();
        String target = new Template(url).expand(variable -> quoted);
        String join = settings.get("join");
        return target == null || join == null ? target : target.replace(",", Percent.encode(join));
    }

    Guess guess(String doubt) {
        Map<String, String> keys = new LinkedHashMap<>(Map.of("url", YamlQuoting.value(url)));
        settings.forEach((key, value) -> keys.put(key, YamlQuoting.value(value)));
        return new Guess(settings.isEmpty() ? YamlQuoting.value(url) : YamlQuoting.map(keys), evidence, doubt);
    }
}
