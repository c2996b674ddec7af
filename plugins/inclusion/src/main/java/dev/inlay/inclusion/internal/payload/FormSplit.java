package dev.inlay.inclusion.internal.payload;

import dev.inlay.json.Json;
import dev.inlay.json.Splice;
import dev.inlay.model.Resource;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** Splits one object of a plain form into the members that hold children, and the rest, whose bytes are kept. */
final class FormSplit {
    /**
     * A member at an include's {@code at}.
     *
     * @param names the names that lead to it, as the caller spelt them. One may hold dots
     */
    record Found(Resource.Include include, List<String> names, Json value) {}

    private final Json object;
    private final List<Resource.Include> includes;
    private final Splice rest;
    private final List<Found> found = new ArrayList<>();

    FormSplit(Resource resource, Json object) {
        this.object = object;
        this.includes = resource.includes().stream()
                .filter(include -> include.at() != null)
                .toList();
        this.rest = new Splice(object);
        if (!includes.isEmpty() && object.isObject()) {
            search(object, List.of());
        }
    }

    private void search(Json holder, List<String> outer) {
        Set<String> cut = new HashSet<>();
        for (Json member : holder.children()) {
            List<String> names =
                    Stream.concat(outer.stream(), Stream.of(member.name())).toList();
            String path = String.join(".", names);
            boolean leadsOn = false;
            for (Resource.Include include : includes) {
                String at = String.valueOf(include.at());
                leadsOn |= at.startsWith(path + ".");
                if (at.equals(path)) {
                    found.add(new Found(include, names, member));
                    cut.add(member.name());
                }
            }
            if (leadsOn && member.isObject()) {
                search(member, names);
            }
        }
        if (!cut.isEmpty()) {
            rest.remove(holder, member -> cut.contains(member.name()));
        }
    }

    /** Returns the members that hold children, in the body's order. */
    List<Found> members() {
        return found;
    }

    Json rest() {
        return rest.isEmpty() ? object : Json.of(rest);
    }
}
