package dev.inlay.internal.cache;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.http.Paths;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a resource's {@code get} template backwards, to tell from a write's path which entity it changes. */
public final class EntityPaths {
    // These stand for the template's variables in a sample of its path.
    private static final String ID = "~inlay~id~";
    private static final String ROUTE = "~inlay~route~";
    /**
     * A bare comma or semicolon may list several ids or add parameters, so it is no part of an id. The length bounds the
     * work of an {@code id-pattern} on a caller's text.
     */
    private static final String SEGMENT = "[^/,;]{1,512}";

    private static final Pattern TWO_IN_A_SEGMENT = Pattern.compile("~inlay~[^/,;]*~inlay~");

    private static final List<String> METHOD_OVERRIDES =
            List.of("X-HTTP-Method-Override", "X-HTTP-Method", "X-Method-Override");

    private final Resource resource;
    private final String quote;
    private final Pattern entity;
    private final Pattern collection;
    private final @Nullable Pattern keyGroup;

    /** The resource must be {@linkplain #isReadable readable}. */
    EntityPaths(Resource resource) {
        Lookup get = requireNonNull(resource.get());
        String sample = sample(get);
        this.resource = resource;
        this.quote = get.quote();
        this.entity = Pattern.compile(regex(sample));
        // What stands just before the id is a slash, or in OData a bracket and a quote.
        String parent = sample.substring(0, sample.lastIndexOf(ID)).replaceFirst("(/|\\('?)$", "");
        this.collection = Pattern.compile(regex(parent) + "/?");
        this.keyGroup = keyGroup(resource.idPattern());
    }

    /** Whether a resource has a {@code get} whose path shows the whole id, and can be taken apart in only one way. */
    public static boolean isReadable(Resource resource) {
        String sample = resource.get() == null ? "" : sample(resource.get());
        return sample.split(ID, -1).length > Math.max(1, resource.id().size())
                && !TWO_IN_A_SEGMENT.matcher(sample).find();
    }

    private static String sample(Lookup get) {
        String path = Paths.of(requireNonNull(get.url()
                .expand(variable -> List.of(variable.name().startsWith(Template.ROUTE) ? ROUTE : ID))));
        return path.startsWith("/") ? requireNonNullElse(Paths.normalise(path), path) : path;
    }

    private static String regex(String sample) {
        return Pattern.quote(sample).replace(ID, "\\E(" + SEGMENT + ")\\Q").replace(ROUTE, "\\E" + SEGMENT + "\\Q");
    }

    /** Where ids are URLs, a path holds only the pattern's group {@code key}, so that part of it is compiled alone. */
    private static @Nullable Pattern keyGroup(@Nullable Pattern idPattern) {
        String text = idPattern == null ? "" : idPattern.pattern();
        int start = text.indexOf("(?<key>");
        for (int end = text.indexOf(')', start); start >= 0 && end >= 0; end = text.indexOf(')', end + 1)) {
            try {
                return Pattern.compile(text.substring(start, end + 1));
            } catch (PatternSyntaxException notYetClosed) {
                // That bracket was not the group's own.
            }
        }
        return null;
    }

    /**
     * Returns the ids that a write changes: one entity's, or none if it creates one. It returns null if the write may
     * change any entity.
     */
    @Nullable
    List<Key> changedBy(String method, String target, Function<String, @Nullable String> headers) {
        String path = Paths.normalise(Paths.of(target));
        if (path == null) {
            return null;
        }
        Matcher named = entity.matcher(path);
        if (named.matches()) {
            return ids(named);
        }
        return method.equals("POST") && collection.matcher(path).matches() && onlyCreates(target, headers)
                ? List.of()
                : null;
    }

    /** A POST may stand for another method, and PostgREST's may update rows that exist. */
    private static boolean onlyCreates(String target, Function<String, @Nullable String> headers) {
        return METHOD_OVERRIDES.stream().allMatch(name -> headers.apply(name) == null)
                && Query.of(target).get("_method") == null
                && !requireNonNullElse(headers.apply("Prefer"), "").contains("merge-duplicates");
    }

    private @Nullable List<Key> ids(Matcher named) {
        List<String> parts = new ArrayList<>();
        for (int group = 1; group <= named.groupCount(); group++) {
            String part = unquoted(Percent.decode(named.group(group)));
            if (part == null) {
                return null;
            }
            parts.add(part);
        }
        if (resource.id().size() > 1) {
            return parts.size() == resource.id().size() ? List.of(EntityIds.composite(parts.stream())) : null;
        }
        return parts.stream().allMatch(this::isId)
                ? parts.stream()
                        .flatMap(EntityPaths::withStem)
                        .flatMap(id -> EntityIds.ofValue(resource, Key.of(id)))
                        .distinct()
                        .toList()
                : null;
    }

    private @Nullable String unquoted(String text) {
        if (quote.isEmpty()) {
            return text;
        }
        return text.length() >= 2 * quote.length() && text.startsWith(quote) && text.endsWith(quote)
                ? text.substring(quote.length(), text.length() - quote.length()).replace(quote + quote, quote)
                : null;
    }

    private boolean isId(String text) {
        Pattern whole = resource.idPattern();
        return whole == null
                || whole.matcher(text).matches()
                || (keyGroup != null && keyGroup.matcher(text).matches());
    }

    /** Many services read {@code 7.json} and {@code 7:archive} as the entity 7, so that one is invalidated too. */
    private static Stream<String> withStem(String id) {
        int suffix = Math.max(id.lastIndexOf('.'), id.lastIndexOf(':'));
        return suffix > 0 ? Stream.of(id, id.substring(0, suffix)) : Stream.of(id);
    }
}
