package dev.inlay.internal.config;

import dev.inlay.internal.paging.ErrorRule;
import dev.inlay.internal.paging.MoreFlag;
import dev.inlay.internal.paging.PageStyle;
import dev.inlay.internal.paging.Total;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import dev.inlay.model.Extensions;
import org.jspecify.annotations.Nullable;

/** Reads the envelope keys, which services, resources, lookups, links and routes all have. */
final class EnvelopeReader {
    private EnvelopeReader() {}

    static Envelope read(ConfigSection section, Envelope inherited) {
        JsonPath item = section.get("item").path(inherited.item());
        JsonPath items = section.get("items").path(inherited.items());
        Total total = total(section.get("total"));
        NextReader.Next next = NextReader.read(section.get("next"));
        ErrorRule error = error(section.get("error"));
        Extensions extensions =
                error == null ? inherited.extensions() : inherited.extensions().with(error);
        // What the public components can say is not repeated here, so that cache fingerprints stay as they were.
        if (total != null) {
            extensions = set(extensions, Total.class, total.path() != null && total.exact() ? null : total);
        }
        if (next != null) {
            boolean isPublic = PageStyle.of(next.style().toPublic()).equals(next.style());
            extensions = set(extensions, PageStyle.class, isPublic ? null : next.style());
            extensions = set(extensions, MoreFlag.class, next.more());
        }
        return new Envelope(
                item,
                items,
                total == null ? inherited.total() : total.path(),
                next == null ? inherited.next() : next.style().toPublic(),
                extensions);
    }

    /** Returns {@code base} with each key that {@code own} sets itself, and does not merely take from {@code inherited}. */
    static Envelope override(Envelope base, Envelope own, Envelope inherited) {
        Envelope total = own.total() == inherited.total() && shares(own, inherited, Total.class) ? base : own;
        Envelope next = own.next() == inherited.next() ? base : own;
        Envelope error = shares(own, inherited, ErrorRule.class) ? base : own;
        Extensions extensions =
                set(base.extensions(), Total.class, total.extensions().get(Total.class));
        extensions = set(extensions, PageStyle.class, next.extensions().get(PageStyle.class));
        extensions = set(extensions, MoreFlag.class, next.extensions().get(MoreFlag.class));
        return new Envelope(
                own.item() == inherited.item() ? base.item() : own.item(),
                own.items() == inherited.items() ? base.items() : own.items(),
                total.total(),
                next.next(),
                set(extensions, ErrorRule.class, error.extensions().get(ErrorRule.class)));
    }

    private static boolean shares(Envelope own, Envelope inherited, Class<?> type) {
        return own.extensions().get(type) == inherited.extensions().get(type);
    }

    private static <T> Extensions set(Extensions extensions, Class<T> type, @Nullable T value) {
        return value == null ? extensions.without(type) : extensions.with(value);
    }

    private static @Nullable Total total(ConfigValue value) {
        if (!value.isMapping()) {
            JsonPath path = value.path();
            return path == null ? null : new Total(path, null, true);
        }
        ConfigSection section = value.section();
        ConfigValue path = section.get("path");
        ConfigValue header = section.get("header");
        if (path.given() == header.given()) {
            value.fault("'total' needs just one of 'path' and 'header'");
        }
        Total total = new Total(
                path.path(),
                header.given() ? NextReader.header(header) : null,
                section.get("exact").flag(true));
        section.finish();
        return total;
    }

    private static @Nullable ErrorRule error(ConfigValue value) {
        if (value.isMapping()) {
            return new ErrorRule.Matching(NextReader.fieldValues(value));
        }
        JsonPath path = value.path();
        if (JsonPath.ROOT.equals(path)) {
            value.fault(
                    "'error' is the whole body, so every response would be a failure; give the path of the error in it");
        }
        return path == null ? null : new ErrorRule.NonEmpty(path);
    }
}
