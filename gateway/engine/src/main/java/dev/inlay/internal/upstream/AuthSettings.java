package dev.inlay.internal.upstream;

import java.net.URI;
import java.nio.file.Path;

/**
 * Says where the bearer token of a service's {@code auth} comes from. The text of each form goes into cache
 * fingerprints, so it shows what decides the token's rights, and no secret.
 */
public sealed interface AuthSettings {
    /**
     * The OAuth 2.0 client-credentials grant.
     *
     * @param scope names that are separated by spaces; empty to ask for the client's default
     */
    record OAuth2(URI tokenUrl, String clientId, String clientSecret, String scope) implements AuthSettings {
        @Override
        public String toString() {
            return "OAuth2[tokenUrl=" + tokenUrl + ", clientId=" + clientId + ", scope=" + scope + "]";
        }
    }

    /** A file that holds the token, and that another program keeps current. */
    record TokenFile(Path path) implements AuthSettings {}
}
