package dev.inlay.model;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A type of entity that a service owns, with its lookups and cache settings. The components are named for the file's
 * keys.
 *
 * @param hide its own hidden paths, and those of all that it is a view of
 * @param viewOf the resources that it is a view of, directly or through other views
 */
public record Resource(
        String name,
        Service service,
        String type,
        List<JsonPath> id,
        @Nullable Pattern idPattern,
        List<String> fields,
        Envelope envelope,
        @Nullable Lookup get,
        List<Lookup> finds,
        @Nullable Caching cache,
        List<JsonPath> hide,
        Set<String> viewOf,
        List<Include> includes,
        @Nullable Template delete,
        Extensions extensions) {

    /** Creates one with no extensions. */
    public Resource(
            String name,
            Service service,
            String type,
            List<JsonPath> id,
            @Nullable Pattern idPattern,
            List<String> fields,
            Envelope envelope,
            @Nullable Lookup get,
            List<Lookup> finds,
            @Nullable Caching cache,
            List<JsonPath> hide,
            Set<String> viewOf,
            List<Include> includes,
            @Nullable Template delete) {
        this(
                name,
                service,
                type,
                id,
                idPattern,
                fields,
                envelope,
                get,
                finds,
                cache,
                hide,
                viewOf,
                includes,
                delete,
                Extensions.NONE);
    }

    /** A resource's {@code cache}. */
    public record Caching(
            Duration ttl, boolean shared, Duration staleIfError, boolean ignoreHeaders, Extensions extensions) {

        /** Creates one with no extensions. */
        public Caching(Duration ttl, boolean shared, Duration staleIfError, boolean ignoreHeaders) {
            this(ttl, shared, staleIfError, ignoreHeaders, Extensions.NONE);
        }

        /** This text is part of cache fingerprints, so it must stay the same from one release to the next. */
        @Override
        public String toString() {
            return "Caching[ttl=" + ttl + ", shared=" + shared + ", staleIfError=" + staleIfError + ", ignoreHeaders="
                    + ignoreHeaders + extensions.asLastComponent();
        }
    }

    /**
     * A child that may be written with this resource.
     *
     * @param resource the child's name
     * @param uri what callers write under {@code included}; empty if the child is offered only by {@link #at}
     */
    public record Include(
            String resource,
            String uri,
            @Nullable String send,
            @Nullable String set,
            boolean first,
            Extensions extensions) {

        /** Creates one with no extensions. */
        public Include(String resource, String uri, @Nullable String send, @Nullable String set, boolean first) {
            this(resource, uri, send, set, first, Extensions.NONE);
        }

        /** The extension that holds the key {@code at}. */
        public record At(JsonPath path) {}

        /** The path of the member that holds such children in a plain body; null if a plain body cannot have them. */
        public @Nullable JsonPath at() {
            At at = extensions.get(At.class);
            return at == null ? null : at.path();
        }
    }

    /** The {@code find} on these fields, in any order. */
    public @Nullable Lookup find(List<JsonPath> on) {
        return finds.stream().filter(find -> find.isOn(on)).findFirst().orElse(null);
    }

    /** The best way to fetch by these fields: their {@code find}, else {@code get} if they are the id. */
    public @Nullable Lookup lookup(List<JsonPath> on) {
        Lookup find = find(on);
        return find == null && get != null && get.isOn(on) ? get : find;
    }

    /** An entity without its hidden paths. */
    public Json visible(Json entity) {
        Json shown = entity;
        for (int i = 0; i < hide.size(); i++) {
            shown = hide.get(i).cutFrom(shown);
        }
        return shown;
    }

    @Override
    public String toString() {
        return name;
    }
}
