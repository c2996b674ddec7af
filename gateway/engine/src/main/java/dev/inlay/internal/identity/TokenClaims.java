package dev.inlay.internal.identity;

import dev.inlay.internal.cache.Digest;
import dev.inlay.json.Json;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a token's claims say: whom it stands for, and when. The claims are read as JSON text and never decoded, so that
 * two large numbers, say, cannot round to the same identity.
 *
 * @param digest covers the claims that count, and the settings that chose them
 * @param notBefore in milliseconds since 1970, as is {@code expires}
 */
record TokenClaims(String digest, long notBefore, long expires) {
    /** The claims that a refresh changes. */
    private static final Set<String> PER_TOKEN = Set.of("exp", "nbf", "iat", "jti", "auth_time");
    /** How far in the future {@code iat} may lie, since the issuer's clock may be ahead of this one. */
    private static final long CLOCK_SKEW_MILLIS = 60_000;

    /** Returns null if the claims are meant for someone else, or lack or repeat one that is needed. */
    static @Nullable TokenClaims of(Json payload, JwtSettings settings) {
        Json subject = payload.get("sub");
        Json expires = payload.get("exp");
        Json notBefore = payload.get("nbf");
        Json issued = payload.get("iat");
        if (subject == null
                || !(subject.isString() || subject.isNumber())
                || subject.text().isEmpty()
                || expires == null
                || !(isTime(expires) && isTime(notBefore) && isTime(issued))
                || !isOneOf(payload.get("iss"), List.of(settings.issuer()))
                || !isMeantFor(payload.get("aud"), settings.audiences())
                || !settings.claims().stream().allMatch(name -> isPresent(payload.get(name)))
                || repeatsAName(payload)) {
            return null;
        }
        List<String> texts = settings.describe();
        for (Json claim : sortedMembers(payload)) {
            if (settings.claims().isEmpty()
                    ? !PER_TOKEN.contains(claim.name())
                    : settings.claims().contains(claim.name())) {
                describeMember(claim, texts);
            }
        }
        long earliest = Math.max(
                notBefore == null ? 0 : millis(notBefore),
                issued == null ? 0 : Math.max(0, millis(issued)) - CLOCK_SKEW_MILLIS);
        return new TokenClaims(Digest.of(texts).toString(), earliest, millis(expires));
    }

    boolean isValidAt(long epochMillis) {
        return epochMillis >= notBefore && epochMillis < expires;
    }

    private static boolean isPresent(@Nullable Json claim) {
        return claim != null && !claim.isNull();
    }

    private static boolean isTime(@Nullable Json claim) {
        return claim == null || claim.isNumber();
    }

    private static long millis(Json seconds) {
        return (long) (Double.parseDouble(seconds.text()) * 1000);
    }

    private static boolean isOneOf(@Nullable Json claim, List<String> accepted) {
        return claim != null && claim.isString() && accepted.contains(claim.text());
    }

    private static boolean isMeantFor(@Nullable Json audience, List<String> accepted) {
        return (audience != null && audience.isArray())
                ? audience.children().stream().anyMatch(each -> isOneOf(each, accepted))
                : isOneOf(audience, accepted);
    }

    /** Parsers disagree on which of two values counts, so the service might see another caller than the gateway. */
    private static boolean repeatsAName(Json payload) {
        List<Json> claims = payload.children();
        return claims.stream().map(Json::name).distinct().count() < claims.size();
    }

    private static List<Json> sortedMembers(Json object) {
        return object.children().stream()
                .sorted(Comparator.comparing(Json::name))
                .toList();
    }

    /** The name is listed by its code units, because a digest's UTF-8 would merge unpaired surrogates. */
    private static void describeMember(Json member, List<String> texts) {
        texts.add(member.name().chars().boxed().toList().toString());
        describe(member, texts);
    }

    /** Lists a value in a way that only white space and the order of an object's members do not affect. */
    private static void describe(Json value, List<String> texts) {
        if (value.isObject()) {
            texts.add("{");
            sortedMembers(value).forEach(member -> describeMember(member, texts));
            texts.add("}");
        } else if (value.isArray()) {
            texts.add("[");
            value.children().forEach(element -> describe(element, texts));
            texts.add("]");
        } else {
            texts.add(value.toString());
        }
    }
}
