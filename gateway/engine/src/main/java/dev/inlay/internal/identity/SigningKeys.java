package dev.inlay.internal.identity;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.crypto.ECDSAVerifier;
import com.nimbusds.jose.crypto.RSASSAVerifier;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.KeyOperation;
import com.nimbusds.jose.jwk.KeyUse;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.jwk.RSAKey;
import dev.inlay.json.Json;
import dev.inlay.json.MalformedJsonException;
import java.security.GeneralSecurityException;
import java.text.ParseException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The public keys of one JSON Web Key Set that can verify a signature. A key that a token itself offers is ignored. */
public final class SigningKeys {
    static final SigningKeys NONE = new SigningKeys(List.of());

    private static final int MIN_RSA_BITS = 2048;

    private record Key(JWK jwk, JWSVerifier verifier) {
        boolean fits(JWSHeader header) {
            return verifier.supportedJWSAlgorithms().contains(header.getAlgorithm())
                    && (jwk.getAlgorithm() == null || jwk.getAlgorithm().equals(header.getAlgorithm()))
                    && (header.getKeyID() == null
                            || jwk.getKeyID() == null
                            || header.getKeyID().equals(jwk.getKeyID()));
        }

        boolean verifies(JWSObject jws) {
            try {
                return fits(jws.getHeader())
                        && verifier.verify(jws.getHeader(), jws.getSigningInput(), jws.getSignature());
            } catch (JOSEException malformed) {
                return false;
            }
        }
    }

    private final List<Key> keys;

    private SigningKeys(List<Key> keys) {
        this.keys = keys;
    }

    /**
     * Reads a key set, and skips the keys that are symmetric, weak, malformed or meant for encryption. It returns null
     * if the text is not a key set.
     */
    public static @Nullable SigningKeys parse(String text) {
        Json listed;
        try {
            listed = Json.parse(text.startsWith("\uFEFF") ? text.substring(1) : text)
                    .get("keys");
        } catch (MalformedJsonException notJson) {
            return null;
        }
        if (listed == null || !listed.isArray()) {
            return null;
        }
        List<Key> keys = new ArrayList<>();
        for (Json each : listed.children()) {
            Key key = key(each);
            if (key != null) {
                keys.add(key);
            }
        }
        return new SigningKeys(List.copyOf(keys));
    }

    private static @Nullable Key key(Json json) {
        try {
            JWK jwk = JWK.parse(json.toString());
            boolean signs = (jwk.getKeyUse() == null || jwk.getKeyUse().equals(KeyUse.SIGNATURE))
                    && (jwk.getKeyOperations() == null || jwk.getKeyOperations().contains(KeyOperation.VERIFY));
            JWSVerifier verifier = signs ? verifier(jwk) : null;
            return verifier == null ? null : new Key(jwk, verifier);
        } catch (ParseException | JOSEException | GeneralSecurityException | RuntimeException unusable) {
            return null;
        }
    }

    private static @Nullable JWSVerifier verifier(JWK jwk) throws JOSEException, GeneralSecurityException {
        if (jwk instanceof RSAKey rsa && rsa.size() >= MIN_RSA_BITS) {
            return new RSASSAVerifier(rsa.toRSAPublicKey());
        }
        if (jwk instanceof ECKey ec) {
            return new ECDSAVerifier(ec.toECPublicKey());
        }
        return jwk instanceof OctetKeyPair pair && pair.getCurve().equals(Curve.Ed25519)
                ? new EdDsaVerifier(pair)
                : null;
    }

    /** Whether a token's header names an asymmetric algorithm, and no extension that a verifier must understand. */
    static boolean supports(JWSHeader header) {
        return JWSAlgorithm.Family.SIGNATURE.contains(header.getAlgorithm()) && header.getCriticalParams() == null;
    }

    boolean verifies(JWSObject jws) {
        return keys.stream().anyMatch(key -> key.verifies(jws));
    }

    boolean isEmpty() {
        return keys.isEmpty();
    }

    boolean hasSameKeysAs(SigningKeys other) {
        return jwks().equals(other.jwks());
    }

    private Set<JWK> jwks() {
        return new HashSet<>(keys.stream().map(Key::jwk).toList());
    }
}
