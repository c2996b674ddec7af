package dev.inlay.internal.identity;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The settings of {@code caller.jwt}.
 *
 * @param jwks the key set's URL or path as it is written, which is the same on every replica
 * @param file the key set's file, or null if {@code jwks} is a URL
 * @param audiences sorted; a token must name one of them
 * @param claims the sorted names of the claims that identify a caller, or none for the default
 */
public record JwtSettings(
        String jwks, @Nullable KeyFile file, String issuer, List<String> audiences, List<String> claims) {
    /** A key set's file, with the text that it had when the routes file was read. */
    public record KeyFile(Path path, String text) {}

    /** Lists the settings for an identity's digest, so that identities made under other settings never equal it. */
    List<String> describe() {
        List<String> texts = new ArrayList<>(List.of(jwks, issuer, audiences.size() + " " + claims.size()));
        texts.addAll(audiences);
        texts.addAll(claims);
        return texts;
    }

    /** The URL is left out, because its query may hold a secret. */
    @Override
    public String toString() {
        return "JwtSettings[" + issuer + "]";
    }
}
