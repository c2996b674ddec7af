package dev.inlay.internal.http;

import static java.util.Objects.requireNonNullElse;

import io.vertx.core.MultiMap;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads and rewrites the URLs in a {@code Link} header (RFC 8288). */
public final class LinkHeader {
    private static final Pattern LINK = Pattern.compile("<([^>]*+)>((?:[^,\"]++|\"(?:[^\"\\\\]++|\\\\.)*+\")*+)");
    private static final Pattern PARAMETER =
            Pattern.compile(";\\s*([\\w*-]+)\\s*=\\s*(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^;\\s]*+))");

    private static final Set<String> PAGING = Set.of("next", "prev", "previous", "first", "last", "self");

    private LinkHeader() {}

    /** Whether a link's relations make it one to some page of the same list. */
    public static boolean isPaging(List<String> relations) {
        return relations.stream().anyMatch(PAGING::contains);
    }

    /** The links of a header, each as it was written, less those to pages. */
    public static List<String> withoutPaging(String header) {
        return LINK.matcher(header)
                .results()
                .filter(link -> !isPaging(relations(link.group(2))))
                .map(link -> link.group().strip())
                .toList();
    }

    /** The URL with {@code rel=next}. */
    public static @Nullable String next(MultiMap headers) {
        return url(headers, "next");
    }

    /** The first URL with this relation, which is in lower case. */
    public static @Nullable String url(MultiMap headers, String relation) {
        for (String header : headers.getAll("Link")) {
            Matcher link = LINK.matcher(header);
            while (link.find()) {
                if (relations(link.group(2)).contains(relation)) {
                    return link.group(1);
                }
            }
        }
        return null;
    }

    /** Replaces each URL, given with its relations, and leaves all else as it is. */
    public static String rewrite(String header, BiFunction<String, List<String>, String> rewriter) {
        return LINK.matcher(header)
                .replaceAll(link -> Matcher.quoteReplacement(
                        "<" + rewriter.apply(link.group(1), relations(link.group(2))) + ">" + link.group(2)));
    }

    private static List<String> relations(String parameters) {
        Matcher parameter = PARAMETER.matcher(parameters);
        while (parameter.find()) {
            if (parameter.group(1).equalsIgnoreCase("rel")) {
                return List.of(requireNonNullElse(parameter.group(2), parameter.group(3))
                        .toLowerCase(Locale.ROOT)
                        .split("\\s+"));
            }
        }
        return List.of();
    }
}
