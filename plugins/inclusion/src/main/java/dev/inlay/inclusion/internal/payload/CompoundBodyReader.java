package dev.inlay.inclusion.internal.payload;

import static dev.inlay.inclusion.internal.payload.CompoundBody.refusal;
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

/** Reads the payloads for one root resource. Whatever can be known to be wrong without a call is refused here. */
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
            throw refusal("'included' must be an object, with an array of resources for each type");
        }
        Set<String> sections = new LinkedHashSet<>();
        List<Child> children = new ArrayList<>();
        for (Json section : included.children()) {
            List<Resource.Include> offered = offered(section.name());
            if (!sections.add(section.name()) || !section.isArray()) {
                throw refusal("'included." + section.name() + "' must be one array of resources");
            }
            List<Json> given = section.children();
            if (children.size() + given.size() > catalog.limits().maxIncluded()) {
                throw refusal("The request includes more resources than max-included, "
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
                && Set.of("checksum").containsAll(Attributes.of(data).keySet())) {
            return Attributes.with(data, List.of("attributes"), Attributes.NONE);
        }
        throw refusal("A request with 'included' must have the root's attributes in an object at 'data.attributes'");
    }

    private List<Resource.Include> offered(String type) {
        List<Resource.Include> offered = root.includes().stream()
                .filter(include -> catalog.resource(include.resource()).type().equals(type))
                .toList();
        if (offered.isEmpty()) {
            throw refusal("'" + type + "' cannot be included with " + root.type() + ". The valid options are "
                    + root.includes().stream()
                            .map(include -> catalog.resource(include.resource()).type())
                            .distinct()
                            .sorted()
                            .toList());
        }
        return offered;
    }

    private Child child(int index, String label, Json given, List<Resource.Include> offered, boolean patchedRoot) {
        Json attributes = given.get("attributes");
        if (attributes == null || !attributes.isObject()) {
            throw refusal(label + " must be an object with 'attributes', 'method' and 'uri'");
        }
        String method = text(given, "method", label).toLowerCase(Locale.ROOT);
        boolean patch = method.equals("patch");
        if (!patch && !method.equals("post")) {
            throw refusal(label + " has the method '" + method + "'; it must be 'post' or 'patch'");
        }
        if (patch && !patchedRoot) {
            throw refusal(label + " is a patch, but a POST may include only posts");
        }
        String uri = text(given, "uri", label);
        Resource.Include include = offered.stream()
                .filter(each -> patch ? idIn(uri, each) != null : uri.equals(each.uri()))
                .findFirst()
                .orElseThrow(() -> refusal(label + " has the uri '" + uri + "'; it must be "
                        + offered.stream()
                                .map(each ->
                                        "'" + (patch ? EntityUrls.below(each.uri(), Key.of("ID")) : each.uri()) + "'")
                                .collect(Collectors.joining(" or "))));
        if (patch && include.set() == null && (include.send() != null || !EntityUrls.namesRoot(include.uri()))) {
            throw refusal(label + " cannot be patched here, since nothing shows which root it belongs to");
        }
        if (include.set() != null && gives(attributes, include.set())) {
            throw refusal(label + " may not give '" + include.set() + "', which is set to the root's id");
        }
        Json refid = given.get("refid");
        return new Child(
                index,
                label,
                catalog.resource(include.resource()),
                include,
                patch ? idIn(uri, include) : null,
                refid == null || refid.isNull() ? null : text(given, "refid", label),
                Json.of(new Splice(given).remove(given, member -> INSTRUCTIONS.contains(member.name()))));
    }

    /** In any case of letters, since many services read names so. */
    private static boolean gives(Json attributes, String set) {
        String outermost = JsonPath.of(set).parts().get(0);
        return attributes.children().stream()
                .anyMatch(
                        each -> each.name().equalsIgnoreCase(set) || each.name().equalsIgnoreCase(outermost));
    }

    private static String text(Json given, String name, String label) {
        Json value = given.get(name);
        if (value == null || !value.isString()) {
            throw refusal(label + " must have a string as its '" + name + "'");
        }
        return value.text();
    }

    /** The one segment that a uri has below the declared one; null if it is anything else. */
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
