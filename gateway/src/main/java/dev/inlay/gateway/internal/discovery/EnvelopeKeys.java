package dev.inlay.gateway.internal.discovery;

import java.util.LinkedHashMap;
import java.util.Map;

/** Knows how the envelope keys of a draft are inherited, so that each is written only where it differs. */
public final class EnvelopeKeys {
    private static final Map<String, String> DEFAULTS = Map.of("item", ".", "items", ".", "next", "next");

    private EnvelopeKeys() {}

    /** The envelope keys that differ from those that it would inherit. */
    public static Map<String, Guess> withoutInherited(Map<String, Guess> envelope, Map<String, Guess> inherited) {
        Map<String, Guess> own = new LinkedHashMap<>(envelope);
        own.entrySet()
                .removeIf(entry -> entry.getValue()
                        .yaml()
                        .equals(
                                inherited.containsKey(entry.getKey())
                                        ? inherited.get(entry.getKey()).yaml()
                                        : DEFAULTS.get(entry.getKey())));
        return own;
    }
}
