package dev.inlay.inclusion.internal.payload;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.inlay.json.Json;
import dev.inlay.json.Key;
import dev.inlay.model.Lookup;
import dev.inlay.model.Percent;
import dev.inlay.model.Query;
import dev.inlay.model.Resource;
import dev.inlay.model.Template;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds the upstream URLs of entities, and extracts ids from entities and URLs.
 *
 * @param variables the values of the route's path variables
 */
public record EntityUrls(Map<String, String> variables) {
    private static final Pattern ROUTE_VARIABLE = Pattern.compile("\\{route\\.([^{}]+)}");
    private static final Pattern THIS = Pattern.compile("(?<=/)this(?=/|\\?|$)");
    private static final String MARK = "~id~";

    /** Returns the route variables that a URL template or a {@code send} setting uses. */
    public static Stream<String> routeVariables(@Nullable Object template) {
        return template instanceof Template parsed
                ? parsed.variables().stream()
                        .filter(variable -> variable.name().startsWith(Template.ROUTE))
                        .map(variable -> variable.name().substring(Template.ROUTE.length()))
                : ROUTE_VARIABLE.matcher(String.valueOf(template)).results().map(found -> found.group(1));
    }

    static boolean namesParent(String uri) {
        return THIS.matcher(uri).find();
    }

    /**
     * Returns whether an id from a caller could lead to another path. Some servers decode a segment, or cut its
     * parameters, before they resolve dots.
     */
    static boolean movesPath(String id) {
        return Arrays.stream(id.split("[/\\\\]", -1)).anyMatch(piece -> Template.movesPath(piece.split(";", -1)[0]));
    }

    /** Returns the URL to which a child is posted. A child that is created {@code first} needs no parent id. */
    public String collection(Resource.Include include, @Nullable Key parent, boolean slashes) {
        String declared = requireNonNullElse(include.send(), include.uri());
        String rooted = parent == null ? declared : THIS.matcher(declared).replaceAll(inPath(parent.text(), slashes));
        return Percent.encodeIllegal(ROUTE_VARIABLE
                .matcher(rooted)
                .replaceAll(found -> Percent.encode(requireNonNull(variables.get(found.group(1))))));
    }

    /** Returns an entity's {@code get} URL or, without one, the URL it was posted to plus its id. */
    public String entity(Resource resource, Key id, String posted, boolean slashes) {
        Template get = get(resource);
        return get == null ? below(posted, id) : expand(get, resource, id, slashes);
    }

    /** Returns whether the slashes in a resource's ids separate path segments. That is granted only to an id from its service, since a caller's could name another endpoint. */
    public static boolean hasSlashes(Resource resource) {
        return resource.get() != null && resource.get().slashes();
    }

    private static String inPath(String id, boolean slashes) {
        String encoded = Percent.encode(id);
        return slashes && !movesPath(id) ? encoded.replace("%2F", "/") : encoded;
    }

    /** Returns the URL at which an entity is deleted. */
    public String deletion(Resource resource, Key id, String posted) {
        boolean slashes = hasSlashes(resource);
        return resource.delete() == null
                ? entity(resource, id, posted, slashes)
                : expand(resource.delete(), resource, id, slashes);
    }

    /** Returns the {@code get} template, or null if there is none or it is a search that is not sent as a GET. */
    public static @Nullable Template get(Resource resource) {
        Lookup get = resource.get();
        return get != null && get.method().equals("GET") ? get.url() : null;
    }

    /** Appends an id to a collection's URL as one segment, and keeps any trailing slash and query. */
    public static String below(String collection, Key id) {
        String path = Query.NONE.on(collection);
        String segment = Percent.encode(id.text());
        return (path.endsWith("/") ? path + segment + "/" : path + "/" + segment) + collection.substring(path.length());
    }

    private String expand(Template template, Resource resource, Key id, boolean slashes) {
        return requireNonNull(template.expand(new Template.Values() {
            @Override
            public String encode(Template.Variable variable, String value) {
                return inPath(
                        value, slashes && variable.inPath() && !variable.name().startsWith(Template.ROUTE));
            }

            @Override
            public List<String> of(Template.Variable variable) {
                String name = variable.name();
                if (name.startsWith(Template.ROUTE)) {
                    return List.of(requireNonNull(variables.get(name.substring(Template.ROUTE.length()))));
                }
                int part = name.matches("key[1-9]") ? name.charAt(3) - '1' : Integer.MAX_VALUE;
                String text = part < id.values().size() ? id.values().get(part).text() : id.text();
                return List.of(resource.get() == null ? text : resource.get().quoted(text));
            }
        }));
    }

    /** Returns an entity's id as it appears in URLs, or null if it has no id that is safe in a URL. */
    public static @Nullable Key id(Resource resource, @Nullable Json entity) {
        Key id = entity == null ? null : Key.of(entity, resource.id());
        return usable(id == null || resource.get() == null ? id : resource.get().keyAsWritten(id));
    }

    /**
     * Returns the id in the last segment of a {@code Location}, without what {@code get} puts around an id, such as
     * ".json".
     */
    public @Nullable Key idIn(String location, Resource resource, String posted) {
        String segment = lastSegment(location);
        if (segment.equals(lastSegment(posted)) || resource.id().size() > 1 || hasSlashes(resource)) {
            return null;
        }
        Template get = get(resource);
        String pattern = get == null ? "" : lastSegment(expand(get, resource, Key.of(MARK), false));
        int mark = pattern.indexOf(MARK);
        if (mark >= 0) {
            Matcher around = Pattern.compile(Pattern.quote(pattern.substring(0, mark)) + "(.+)"
                            + Pattern.quote(pattern.substring(mark + MARK.length())))
                    .matcher(segment);
            segment = around.matches() ? around.group(1) : segment;
        }
        return usable(Key.of(segment));
    }

    public static String lastSegment(String url) {
        String path = url.strip().replaceFirst("(?s)[?#].*", "").replaceFirst("^(\\w+:)?//[^/]*", "");
        int end = path.endsWith("/") ? path.length() - 1 : path.length();
        return Percent.decode(path.substring(path.lastIndexOf('/', end - 1) + 1, end));
    }

    private static @Nullable Key usable(@Nullable Key id) {
        return id == null || id.values().stream().anyMatch(part -> Template.movesPath(part.text())) ? null : id;
    }
}
