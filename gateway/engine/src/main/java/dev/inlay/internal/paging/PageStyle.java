package dev.inlay.internal.paging;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import dev.inlay.model.Paging;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a service's list goes on from one page to the next, as the key {@code next} describes it. The public {@link
 * Paging} is closed to new styles, so one that it cannot express is in the envelope's extensions.
 */
public sealed interface PageStyle {
    static PageStyle of(Envelope envelope) {
        PageStyle declared = envelope.extensions().get(PageStyle.class);
        return declared != null ? declared : of(envelope.next());
    }

    static PageStyle of(Paging paging) {
        if (paging instanceof Paging.Url url) {
            return new Url(url.path(), FieldValues.ANY);
        }
        if (paging instanceof Paging.Cursor cursor) {
            return new BodyCursor(cursor.path(), new PageParameter(cursor.param(), false));
        }
        if (paging instanceof Paging.Numbered numbered) {
            return new Numbered(new PageParameter(numbered.param(), false), numbered.first());
        }
        return new Offset(new PageParameter(((Paging.Offset) paging).param(), false));
    }

    /** The nearest public style, for plugins. */
    Paging toPublic();

    /** The body holds the next page's URL; with {@code when}, in the member of an array that has those values. */
    record Url(JsonPath path, FieldValues when) implements PageStyle {
        /** The value where the URL belongs, even if it is null or empty; null if the body has no such place. */
        public @Nullable Json in(Json body) {
            return in(body, when);
        }

        /** The same, for the member of the array that has other values. */
        public @Nullable Json in(Json body, FieldValues wanted) {
            if (wanted.isAny()) {
                return path.get(body);
            }
            List<String> parts = path.parts();
            for (int split = parts.size() - 1; split >= 0; split--) {
                JsonPath inMember = path(parts.subList(split, parts.size()));
                for (Json member : path(parts.subList(0, split)).all(body)) {
                    Json url = wanted.areIn(member) ? inMember.get(member) : null;
                    if (url != null) {
                        return url;
                    }
                }
            }
            return null;
        }

        private static JsonPath path(List<String> parts) {
            return parts.isEmpty() ? JsonPath.ROOT : JsonPath.of(String.join(".", parts));
        }

        @Override
        public Paging toPublic() {
            return new Paging.Url(path);
        }
    }

    /** A style in which a parameter asks for the next page. */
    sealed interface ByParameter extends PageStyle {
        PageParameter parameter();

        /** Whether this value of the parameter asks for the list's first page. */
        default boolean isFirst(String value) {
            return value.isEmpty();
        }

        /** To a plugin, it is a cursor that no body holds. */
        @Override
        default Paging toPublic() {
            return new Paging.Cursor(JsonPath.of(""), parameter().name());
        }
    }

    /** The service names the next page with a value for the parameter, and names none on the last page. */
    sealed interface Cursor extends ByParameter {
        @Nullable
        Json cursorOf(ListPage page);
    }

    /** The gateway works out the next request from a page that is not empty, so the service need not mark the end. */
    sealed interface Derived extends ByParameter {
        /** The request for the page after this one, or null if the page lacks what that needs. */
        @Nullable
        PageRequest after(ListPage page);
    }

    /** The cursor is in the body. */
    record BodyCursor(JsonPath path, PageParameter parameter) implements Cursor {
        @Override
        public @Nullable Json cursorOf(ListPage page) {
            return path.get(page.body());
        }

        @Override
        public Paging toPublic() {
            return new Paging.Cursor(path, parameter.name());
        }
    }

    /** The cursor is in a response header. */
    record HeaderCursor(String header, PageParameter parameter) implements Cursor {
        @Override
        public @Nullable Json cursorOf(ListPage page) {
            String value = page.headers().get(header);
            return value == null ? null : Json.string(value);
        }
    }

    /** The parameter counts pages. */
    record Numbered(PageParameter parameter, int first) implements Derived {
        @Override
        public PageRequest after(ListPage page) {
            return parameter.set(page.request(), parameter.countIn(page.request(), first) + 1);
        }

        @Override
        public boolean isFirst(String value) {
            return value.isEmpty() || value.equals(Integer.toString(first));
        }

        @Override
        public Paging toPublic() {
            return new Paging.Numbered(parameter.name(), first);
        }
    }

    /** The parameter counts rows. */
    record Offset(PageParameter parameter) implements Derived {
        @Override
        public PageRequest after(ListPage page) {
            long skipped = parameter.countIn(page.request(), 0);
            return parameter.set(page.request(), skipped + page.rows().entries().size());
        }

        @Override
        public boolean isFirst(String value) {
            return value.isEmpty() || value.equals("0");
        }

        @Override
        public Paging toPublic() {
            return new Paging.Offset(parameter.name());
        }
    }

    /** The parameter gets a field of the page's last row. */
    record After(JsonPath field, PageParameter parameter) implements Derived {
        @Override
        public @Nullable PageRequest after(ListPage page) {
            List<Json> rows = page.rows().rows();
            Json value = rows.isEmpty() ? null : field.get(rows.get(rows.size() - 1));
            return value == null || value.isNull() || value.text().isEmpty()
                    ? null
                    : parameter.set(page.request(), value);
        }
    }
}
