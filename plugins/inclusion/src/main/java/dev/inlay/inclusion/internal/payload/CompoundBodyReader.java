package dev.inlay.inclusion.internal.payload;

import static dev.inlay.inclusion.internal.payload.CompoundBody.rejection;
import static java.util.Objects.requireNonNull;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.json.Splice;
import dev.inlay.model.Catalog;
import dev.inlay.model.Percent;
import dev.inlay.model.Resource;
import dev.inlay.model.Template;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Parses compound write bodies for one root resource, and rejects every mistake that can be found without an upstream
 * call.
 */
public record CompoundBodyReader(Catalog catalog, Resource root) {
    private static final Set<String> INSTRUCTIONS = Set.of("method", "uri", "refid");

    /**
     * Reads a body that has {@code included}.
     *
     * @throws Problem if anything in it is wrong
     */
    public CompoundBody read(Json body, boolean patch) {
        Json data = data(body.get("data"), patch);
        Json included = requireNonNull(body.get("included"));
        if (!included.isObject()) {
            throw rejection("'included' must be an object, with an array of resources for each type");
        }
        Set<String> sections = new LinkedHashSet<>();
        List<IncludedResource> children = new ArrayList<>();
        for (Json section : included.children()) {
            List<Resource.Include> offered = offered(section.name());
            if (!sections.add(section.name()) || !section.isArray()) {
                throw rejection("'included." + section.name() + "' must be one array of resources");
            }
            List<Json> given = section.children();
            if (children.size() + given.size() > catalog.limits().maxIncluded()) {
                throw rejection("The request includes more resources than max-included, "
                        + catalog.limits().maxIncluded());
            }
            for (int i = 0; i < given.size(); i++) {
                children.add(child(children.size(), section.name() + "[" + i + "]", given.get(i), offered, patch));
            }
        }
        return new CompoundBody(
                data,
                List.copyOf(sections),
                children,
                new RefidLinks(catalog, root, requireNonNull(data.get("attributes")), children));
    }

    private static Json data(@Nullable Json data, boolean patch) {
        Json attributes = data == null ? null : data.get("attributes");
        if (data != null && attributes != null && attributes.isObject()) {
            return data;
        }
        // A patch may leave the root as it is. Any other member might be an attribute in the wrong place.
        if (patch
                && data != null
                && data.isObject()
                && Set.of("checksum").containsAll(JsonObjects.of(data).keySet())) {
            return JsonObjects.with(data, List.of("attributes"), JsonObjects.NONE);
        }
        throw rejection("A request with 'included' must have the root's attributes in an object at 'data.attributes'");
    }

    private List<Resource.Include> offered(String type) {
        List<Resource.Include> withUri = root.includes().stream()
                .filter(include -> !include.uri().isEmpty())
                .toList();
        List<Resource.Include> offered = withUri.stream()
                .filter(include -> catalog.resource(include.resource()).type().equals(type))
                .toList();
        if (offered.isEmpty()) {
            throw rejection("'" + type + "' cannot be included with " + root.type() + ". The valid options are "
                    + withUri.stream()
                            .map(include -> catalog.resource(include.resource()).type())
                            .distinct()
                            .sorted()
                            .toList());
        }
        return offered;
    }

    private IncludedResource child(
            int index, String label, Json given, List<Resource.Include> offered, boolean patchedRoot) {
        Json attributes = given.get("attributes");
        if (attributes == null || !attributes.isObject()) {
            throw rejection(label + " must be an object with 'attributes', 'method' and 'uri'");
        }
        String method = text(given, "method", label).toLowerCase(Locale.ROOT);
        boolean patch = method.equals("patch");
        if (!patch && !method.equals("post")) {
            throw rejection(label + " has the method '" + method + "'; it must be 'post' or 'patch'");
        }
        if (patch && !patchedRoot) {
            throw rejection(label + " is a patch, but a POST may include only posts");
        }
        String uri = text(given, "uri", label);
        Resource.Include include = offered.stream()
                .filter(each -> patch ? idIn(uri, each) != null : uri.equals(each.uri()))
                .findFirst()
                .orElseThrow(() -> rejection(label + " has the uri '" + uri + "'; it must be "
                        + offered.stream()
                                .map(each ->
                                        "'" + (patch ? EntityUrls.below(each.uri(), Key.of("ID")) : each.uri()) + "'")
                                .collect(Collectors.joining(" or "))));
        if (patch && include.set() == null && (include.send() != null || !EntityUrls.namesRoot(include.uri()))) {
            throw rejection(label + " cannot be patched here, since nothing shows which root it belongs to");
        }
        if (include.set() != null && gives(attributes, include.set())) {
            throw rejection(label + " may not give '" + include.set() + "', which is set to the root's id");
        }
        Json refid = given.get("refid");
        return new IncludedResource(
                index,
                label,
                catalog.resource(include.resource()),
                include,
                patch ? idIn(uri, include) : null,
                refid == null || refid.isNull() ? null : text(given, "refid", label),
                Json.of(new Splice(given).remove(given, member -> INSTRUCTIONS.contains(member.name()))));
    }

    /** Returns whether the attributes set this field. Case is ignored, since many services ignore it too. */
    private static boolean gives(Json attributes, String set) {
        String outermost = JsonPath.of(set).parts().get(0);
        return attributes.children().stream()
                .anyMatch(
                        each -> each.name().equalsIgnoreCase(set) || each.name().equalsIgnoreCase(outermost));
    }

    private static String text(Json given, String name, String label) {
        Json value = given.get(name);
        if (value == null || !value.isString()) {
            throw rejection(label + " must have a string as its '" + name + "'");
        }
        return value.text();
    }

    /** Returns the id if the uri is the declared uri plus exactly one safe segment, or else null. */
    private static @Nullable Key idIn(String uri, Resource.Include include) {
        boolean slashed = include.uri().endsWith("/");
        String base = slashed ? include.uri() : include.uri() + "/";
        if (!uri.startsWith(base) || uri.length() == base.length()) {
            return null;
        }
        String segment = uri.substring(base.length(), uri.length() - (slashed && uri.endsWith("/") ? 1 : 0));
        String id = Percent.decode(segment);
        // Some servers decode a segment, or cut its parameters, before they resolve dots.
        boolean moves =
                Arrays.stream(id.split("[/\\\\]", -1)).anyMatch(piece -> Template.movesPath(piece.split(";", -1)[0]));
        return moves || segment.chars().anyMatch(c -> c == '/' || c == '?' || c == '#') ? null : Key.of(id);
    }
}
