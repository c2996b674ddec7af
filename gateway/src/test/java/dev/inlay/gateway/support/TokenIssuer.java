package dev.inlay.gateway.support;

import com.fasterxml.jackson.databind.node.ObjectNode;
import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import java.util.Arrays;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/** Signs JWTs with named RSA keys, including tokens that no real provider would issue. */
public final class TokenIssuer {
    /** The settings of {@code caller.jwt} that accept its tokens, less {@code jwks}. */
    public static final String SETTINGS = "issuer: 'https://login.test', audience: shop";

    private static final Map<String, RSAKey> KEYS = new ConcurrentHashMap<>();

    private TokenIssuer() {}

    public static RSAKey key(String id) {
        return KEYS.computeIfAbsent(id, name -> {
            try {
                return new RSAKeyGenerator(2048).keyID(name).generate();
            } catch (JOSEException impossible) {
                throw new IllegalStateException(impossible);
            }
        });
    }

    public static String jwks(String... ids) {
        return new JWKSet(Arrays.stream(ids).<JWK>map(TokenIssuer::key).toList()).toString();
    }

    /** A new {@code Authorization} value for ann, signed by the key "first". */
    public static String ann() {
        return ann("{}");
    }

    /** The same with other claims, as JSON in which single quotes stand for double ones. */
    public static String ann(String changes) {
        return signed("first", claims(changes).toString());
    }

    /** Ann's claims with a new {@code jti}, valid for a day. A change to null removes a claim. */
    public static ObjectNode claims(String changes) {
        ObjectNode claims =
                (ObjectNode) Response.tree("{'iss':'https://login.test','aud':'shop','sub':'ann','scope':'read'}");
        claims.put("jti", UUID.randomUUID().toString()).put("exp", System.currentTimeMillis() / 1000 + 86_400);
        Response.tree(changes).properties().forEach(change -> {
            if (change.getValue().isNull()) {
                claims.remove(change.getKey());
            } else {
                claims.set(change.getKey(), change.getValue());
            }
        });
        return claims;
    }

    public static String signed(String keyId, String payload) {
        return signed(new JWSHeader.Builder(JWSAlgorithm.RS256).keyID(keyId).build(), key(keyId), payload);
    }

    public static String signed(JWSHeader header, RSAKey key, String payload) {
        try {
            return signed(header, new RSASSASigner(key), payload);
        } catch (JOSEException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    public static String signed(JWSHeader header, JWSSigner signer, String payload) throws JOSEException {
        JWSObject jws = new JWSObject(header, new Payload(payload));
        jws.sign(signer);
        return "Bearer " + jws.serialize();
    }
}
