package dev.inlay.model;

import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Describes an upstream endpoint that fetches a resource's rows by id, by other fields or through a link.
 *
 * @param fields what the rows are fetched by; none for a link, whose key is its URL
 * @param keyPattern where keys are URLs, the pattern whose group {@code key} picks out the key proper
 * @param body a POST's body, in which {@code "{keys}"} stands for the keys
 * @param batch whether one call takes many keys
 * @param one whether it returns an entity, not a list
 */
public record Lookup(
        Kind kind,
        String resource,
        List<JsonPath> fields,
        @Nullable Pattern keyPattern,
        Template url,
        String method,
        @Nullable Json body,
        boolean batch,
        int maxKeys,
        String quote,
        boolean keyed,
        boolean one,
        Envelope envelope,
        Extensions extensions) {

    /** Creates one with no extensions. */
    public Lookup(
            Kind kind,
            String resource,
            List<JsonPath> fields,
            @Nullable Pattern keyPattern,
            Template url,
            String method,
            @Nullable Json body,
            boolean batch,
            int maxKeys,
            String quote,
            boolean keyed,
            boolean one,
            Envelope envelope) {
        this(
                kind,
                resource,
                fields,
                keyPattern,
                url,
                method,
                body,
                batch,
                maxKeys,
                quote,
                keyed,
                one,
                envelope,
                Extensions.NONE);
    }

    /** This text is part of cache fingerprints, so it must stay the same from one release to the next. */
    @Override
    public String toString() {
        return "Lookup[kind=" + kind + ", resource=" + resource + ", fields=" + fields + ", keyPattern=" + keyPattern
                + ", url=" + url + ", method=" + method + ", body=" + body + ", batch=" + batch + ", maxKeys=" + maxKeys
                + ", quote=" + quote + ", keyed=" + keyed + ", one=" + one + ", envelope=" + envelope
                + extensions.asLastComponent();
    }

    /** Where the file declares a lookup. */
    public enum Kind {
        GET,
        FIND,
        LINK
    }

    /** The extension that marks a lookup with the key {@code slashes}. */
    public record Slashes() {}

    /** Whether a key's slashes separate the segments of its URL's path. */
    public boolean slashes() {
        return extensions.get(Slashes.class) != null;
    }

    /** Whether it fetches by just these fields, in any order. */
    public boolean isOn(List<JsonPath> on) {
        return !on.isEmpty() && fields.size() == on.size() && fields.containsAll(on);
    }

    /** A key's text between this lookup's quotes, with any quote in it doubled; with the quote {@code json}, as JSON. */
    public String quoted(String text) {
        if (quote.equals("json")) {
            return Json.string(text).toString();
        }
        return quote.isEmpty() ? text : quote + text.replace(quote, quote + quote) + quote;
    }

    /** Returns the key by which a field's value is matched: {@link #keyAsWritten}, {@linkplain #fold folded}. */
    public Key key(Key value) {
        return fold(keyAsWritten(value));
    }

    /** Gives all the spellings of a key one form. A UUID's letter case never counts, and with {@link KeyCase} no key's. */
    public Key fold(Key key) {
        return extensions.get(KeyCase.class) == null ? key.foldUuids() : key.foldCase();
    }

    /**
     * Returns the key to send for a field's value. If the value matches {@code keyPattern}, that is its {@code key}
     * group.
     */
    public Key keyAsWritten(Key value) {
        if (keyPattern == null) {
            return value;
        }
        Matcher matcher = keyPattern.matcher(value.text());
        String picked = matcher.matches() ? matcher.group("key") : null;
        return picked == null ? value : Key.of(picked);
    }
}
