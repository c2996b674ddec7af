package dev.inlay.internal.config;

import dev.inlay.internal.paging.FieldValues;
import dev.inlay.internal.paging.MoreFlag;
import dev.inlay.internal.paging.PageParameter;
import dev.inlay.internal.paging.PageStyle;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the envelope key {@code next}. */
final class NextReader {
    /** What the key says. */
    record Next(PageStyle style, @Nullable MoreFlag more) {}

    private NextReader() {}

    /** Returns null if the key is absent or invalid. */
    static @Nullable Next read(ConfigValue value) {
        if (!value.isMapping()) {
            JsonPath path = value.path();
            return path == null ? null : new Next(new PageStyle.Url(path, FieldValues.ANY), null);
        }
        ConfigSection section = value.section();
        List<ConfigValue> kinds = Stream.of("url", "cursor", "header", "after", "page", "offset")
                .map(section::get)
                .filter(ConfigValue::given)
                .toList();
        if (kinds.size() != 1) {
            value.fault("'next' needs just one of 'url', 'cursor', 'header', 'after', 'page' and 'offset'");
            return null;
        }
        JsonPath more = section.get("while").path();
        Next next = new Next(style(kinds.get(0), section), more == null ? null : new MoreFlag(more));
        section.finish();
        return next;
    }

    private static PageStyle style(ConfigValue kind, ConfigSection section) {
        boolean inBody = section.get("in").choice("query", "body").equals("body");
        if (kind.key().equals("url")) {
            if (inBody) {
                section.get("in").fault("'in' says where a parameter goes, and a 'next' with 'url' has none");
            }
            return new PageStyle.Url(kind.path(JsonPath.ROOT), fieldValues(section.get("when")));
        }
        ConfigValue name = kind.key().matches("page|offset") ? kind : section.require("param");
        PageParameter parameter = new PageParameter(name.name(""), inBody);
        return switch (kind.key()) {
            case "cursor" -> new PageStyle.BodyCursor(kind.path(JsonPath.ROOT), parameter);
            case "header" -> new PageStyle.HeaderCursor(header(kind), parameter);
            case "after" -> new PageStyle.After(kind.path(JsonPath.ROOT), parameter);
            case "page" ->
                new PageStyle.Numbered(parameter, section.get("first").number(1, 0));
            default -> new PageStyle.Offset(parameter);
        };
    }

    /** Reports an {@code in: body} that this map has, where nothing that it describes is a POST. */
    static void refuseInBody(ConfigSection section) {
        ConfigValue next = section.get("next");
        ConfigValue in = next.isMapping() ? next.section().get("in") : ConfigValue.absent();
        if (in.text("").equals("body")) {
            in.fault("'in: body' goes with a lookup that has 'method: POST', and a map as its 'body'");
        }
    }

    static String header(ConfigValue value) {
        String name = value.matching(ServiceReader.TOKEN, "a header's name");
        return name == null ? "-" : name;
    }

    /** A map of path to value, which must not be empty if it is given. */
    static FieldValues fieldValues(ConfigValue value) {
        List<ConfigValue> entries = value.section().entries();
        if (value.isMapping() && entries.isEmpty()) {
            value.fault("'" + value.key() + "' is an empty map; it needs a path and the value that it holds");
        }
        return new FieldValues(entries.stream()
                .map(entry ->
                        new FieldValues.Field(JsonPath.of(entry.key()), entry.given() ? Key.of(entry.text("")) : null))
                .toList());
    }
}
