package dev.inlay.gateway.internal.learn;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.gateway.internal.discovery.NameWords;
import dev.inlay.internal.http.ServiceUrls;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An HTTP URL, split into its origin and its target.
 *
 * @param origin the scheme, host and port, in lower case and without a default port
 * @param target the path and query, percent-encoded
 */
record Address(String origin, String target) {
    private static final Pattern URL = Pattern.compile("(?is)(https?)://([^/?#@\\s]+)([/?][^#]*)?(#.*)?");
    private static final Pattern LIST_VERB = Pattern.compile("(?i)list|all|index|search");
    private static final Pattern ACTION = Pattern.compile(
            "(log|sign)(out|off)|delete|remove|destroy|purge|clear|flush|cancel|revoke|reset|(un)?subscribe|confirm|verify|approve|reject|accept|decline|(de)?activate|enable|disable|send|resend|run|execute|trigger|start|stop|restart|shutdown|refresh|heapdump");

    /**
     * Returns null unless the text is an HTTP or HTTPS URL with a host, and no user name. A servlet container's session
     * id is a credential, and is taken out of the path.
     */
    static @Nullable Address parse(String url) {
        Matcher parts = URL.matcher(ServiceUrls.withoutQueryTemplate(url.strip()));
        if (!parts.matches()) {
            return null;
        }
        String origin = (parts.group(1) + "://" + parts.group(2))
                .toLowerCase(Locale.ROOT)
                .replaceFirst("^(http://.*):80$|^(https://.*):443$", "$1$2");
        String target = Percent.encodeIllegal(requireNonNullElse(parts.group(3), ""))
                .replaceFirst("(?i)^([^?]*);jsessionid=[^/?;]*", "$1");
        return new Address(origin, target.startsWith("/") ? target : "/" + target);
    }

    /** The address that a link in this address's response means; null if that is no HTTP URL. */
    @Nullable
    Address resolve(String link) {
        if (link.matches("(?s)[A-Za-z][A-Za-z0-9+.-]*:.*")) {
            return parse(link);
        }
        if (link.startsWith("//")) {
            return parse(origin.substring(0, origin.indexOf('/')) + link);
        }
        String base = link.startsWith("/") ? "" : link.startsWith("?") ? path() : parent() + "/";
        return parse(origin + base + link);
    }

    String path() {
        int mark = target.indexOf('?');
        return mark < 0 ? target : target.substring(0, mark);
    }

    Query query() {
        return Query.of(target);
    }

    Address withQuery(Query query) {
        return new Address(origin, query.on(target));
    }

    Address withoutQuery() {
        return new Address(origin, path());
    }

    /** The path without a trailing slash or {@code .json}, which is what the paths of a list's rows start with. */
    String base() {
        return path().replaceFirst("(\\.json|/)$", "");
    }

    /** The same, without a last segment such as {@code search}, which the paths of the rows lack. */
    String rowBase() {
        return isListVerb(lastSegment()) && !collection().base().isEmpty()
                ? collection().base()
                : base();
    }

    static boolean isListVerb(String segment) {
        return LIST_VERB.matcher(segment).matches();
    }

    /** Whether it is named like an action, such as {@code /logout}, which a careless service performs on a GET. */
    boolean isAction() {
        Stream<String> inQuery = query().parameters().stream()
                .filter(each -> each.name().matches("(?i)action|op|do|cmd|_?method"))
                .map(Query.Parameter::value);
        return Stream.concat(
                        Stream.of(
                                PathKeys.hasKeyForm(lastSegment())
                                        ? collection().lastSegment()
                                        : lastSegment()),
                        inQuery)
                .map(NameWords::of)
                .anyMatch(words -> ACTION.matcher(String.join("", words)).matches()
                        || (!words.isEmpty()
                                && ACTION.matcher(words.get(0)).matches()
                                && !words.get(words.size() - 1).endsWith("s")));
    }

    /** The last segment of {@link #base}, decoded. */
    String lastSegment() {
        return Percent.decode(base().substring(base().lastIndexOf('/') + 1));
    }

    /** The address of the list that this would be a row of. */
    Address collection() {
        String base = base();
        return new Address(origin, base.substring(0, Math.max(0, base.lastIndexOf('/'))) + ending());
    }

    /** What the path has after {@link #base}. */
    String ending() {
        return path().substring(base().length());
    }

    private String parent() {
        return path().substring(0, path().lastIndexOf('/'));
    }

    /** The URL without its query, which may hold a credential. */
    @Override
    public String toString() {
        return origin + path();
    }
}
