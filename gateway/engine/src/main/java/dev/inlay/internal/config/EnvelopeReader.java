package dev.inlay.internal.config;

import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import dev.inlay.model.Paging;
import java.util.List;
import java.util.stream.Stream;

/** Reads the envelope keys, which services, resources, lookups, links and routes all have. */
final class EnvelopeReader {
    private EnvelopeReader() {}

    static Envelope read(ConfigSection section, Envelope inherited) {
        JsonPath total = section.get("total").path();
        return new Envelope(
                section.get("item").path(inherited.item()),
                section.get("items").path(inherited.items()),
                total == null ? inherited.total() : total,
                paging(section.get("next"), inherited.next()),
                inherited.extensions());
    }

    private static Paging paging(ConfigValue value, Paging inherited) {
        if (!value.isMapping()) {
            JsonPath path = value.path();
            return path == null ? inherited : new Paging.Url(path);
        }
        ConfigSection section = value.section();
        List<String> kinds = Stream.of("cursor", "page", "offset")
                .filter(kind -> section.get(kind).given())
                .toList();
        if (kinds.size() != 1) {
            value.fault("'next' needs just one of 'cursor', 'page' and 'offset'");
            return inherited;
        }
        ConfigValue kind = section.get(kinds.get(0));
        Paging paging = switch (kind.key()) {
            case "cursor" ->
                new Paging.Cursor(
                        kind.path(JsonPath.ROOT), section.require("param").name(""));
            case "page" ->
                new Paging.Numbered(kind.name(""), section.get("first").number(1, 0));
            default -> new Paging.Offset(kind.name(""));
        };
        section.finish();
        return paging;
    }
}
