package dev.inlay.gateway.internal.doctor;

import dev.inlay.internal.config.LookupCopy;
import dev.inlay.internal.load.KeyFormat;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Resource;
import dev.inlay.model.Template;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Tries a lookup that fails with its keys written in other ways, and names the setting with which it works. */
record KeyFormatHints(Resource resource, Lookup lookup, ProbeClient client) {
    /** For a key that gets no row, although it should. */
    Optional<String> forOneKey(Key key) {
        KeyFormat format = KeyFormat.of(lookup);
        boolean inPath = keyVariables().anyMatch(Template.Variable::inPath);
        Stream<Map.Entry<String, Lookup>> slashes =
                inPath && !format.slashes() && key.text().contains("/")
                        ? Stream.of(Map.entry(
                                "set 'slashes: true'",
                                with(lookup.quote(), new KeyFormat(format.join(), format.each(), true))))
                        : Stream.of();
        Stream<Map.Entry<String, Lookup>> quotes =
                keyVariables().findAny().isPresent() && lookup.quote().isEmpty()
                        ? Stream.of(
                                Map.entry("set 'quote: json'", with("json", format)),
                                Map.entry("set `quote: \"'\"`", with("'", format)))
                        : Stream.of();
        return firstThatFinds(Stream.concat(slashes, quotes), List.of(key));
    }

    /** For two keys that each get their rows alone, but not together. */
    Optional<String> forSeveralKeys(List<Key> keys) {
        KeyFormat format = KeyFormat.of(lookup);
        if (keys.size() < 2 || !isJoined()) {
            return Optional.empty();
        }
        return firstThatFinds(
                Stream.of(",", "|", ";", " ", " OR ")
                        .filter(join -> !join.equals(format.join()))
                        .map(join -> Map.entry(
                                "set 'join: \"" + join + "\"'",
                                with(lookup.quote(), new KeyFormat(join, format.each(), format.slashes())))),
                keys.subList(0, 2));
    }

    /** Whether the URL has {@code {keys}}, and does not repeat a parameter. */
    boolean isJoined() {
        return keyVariables()
                .anyMatch(variable -> !variable.exploded() && variable.name().equals("keys"));
    }

    private Stream<Template.Variable> keyVariables() {
        return lookup.url().variables().stream()
                .filter(variable -> !variable.name().startsWith(Template.ROUTE));
    }

    /** A service that ignores a filter which it cannot read sends other rows too, so those rule a variant out. */
    private Optional<String> firstThatFinds(Stream<Map.Entry<String, Lookup>> variants, List<Key> keys) {
        return variants.filter(variant -> {
                    ProbeResult result = client.lookup(resource, variant.getValue(), keys);
                    return result.found().size() == keys.size()
                            && result.unmatchedRows().isEmpty();
                })
                .map(Map.Entry::getKey)
                .findFirst();
    }

    private Lookup with(String quote, KeyFormat format) {
        return LookupCopy.with(lookup, quote, lookup.extensions().with(format));
    }
}
