package dev.inlay.internal.paging;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds a page's links to the other pages of its list. A service spells them as it does its next link, so {@code
 * _links.prev.href} stands beside {@code _links.next.href}, and {@code last_page_url} beside {@code next_page_url}.
 */
public final class PageLinks {
    private static final List<String> OTHERS = List.of("previous", "prev", "first", "last");

    /** Words such as "first" name ordinary fields too, and a question mark in a sentence starts no query. */
    private static final Pattern URL = Pattern.compile("(?is)(https?://|/).*|[^\\s?]*+\\?.+");

    private static final JsonPath NEXT = JsonPath.of("next");

    /** For each next link's path in the routes file, the paths of the {@link #OTHERS}, which every response needs. */
    private static final LoadingCache<JsonPath, List<Sibling>> SIBLINGS = Caffeine.newBuilder()
            .weakKeys()
            .executor(Runnable::run)
            .build(next ->
                    OTHERS.stream().map(word -> sibling(next.toString(), word)).toList());

    /** Where another link would be. Unless the next link's path has the word "next", that is only a guess. */
    private record Sibling(JsonPath path, boolean renamed) {}

    private PageLinks() {}

    /** The values that may hold the URL of a page: the next one, and those beside it. */
    public static List<Json> in(Json body, PageStyle.Url style) {
        List<Json> found = new ArrayList<>(1);
        addIfPresent(found, style.in(body));
        for (String word : OTHERS) {
            Json value = besideNext(body, style, word);
            if (value != null && value.isString() && URL.matcher(value.text()).matches()) {
                found.add(value);
            }
        }
        return found;
    }

    /** The value where the body would have a link by this name. */
    static @Nullable Json besideNext(Json body, PageStyle style, String word) {
        if (style instanceof PageStyle.Url url && !url.when().isAny()) {
            List<FieldValues.Field> fields = url.when().fields().stream()
                    .map(field ->
                            new FieldValues.Field(field.path(), Key.of(renamed(String.valueOf(field.value()), word))))
                    .toList();
            FieldValues wanted = new FieldValues(fields);
            return wanted.equals(url.when()) ? null : url.in(body, wanted);
        }
        JsonPath next = style instanceof PageStyle.Url url
                ? url.path()
                : style instanceof PageStyle.BodyCursor cursor ? cursor.path() : NEXT;
        Sibling sibling = SIBLINGS.get(next).get(OTHERS.indexOf(word));
        return sibling.renamed || style instanceof PageStyle.Url ? sibling.path.get(body) : null;
    }

    private static Sibling sibling(String next, String word) {
        String path = renamed(next, word);
        return path.equals(next)
                ? new Sibling(JsonPath.of(next.substring(0, next.lastIndexOf('.') + 1) + word), false)
                : new Sibling(JsonPath.of(path), true);
    }

    private static void addIfPresent(List<Json> found, @Nullable Json value) {
        if (value != null) {
            found.add(value);
        }
    }

    private static String renamed(String name, String word) {
        return name.replace("next", word).replace("Next", Character.toUpperCase(word.charAt(0)) + word.substring(1));
    }
}
