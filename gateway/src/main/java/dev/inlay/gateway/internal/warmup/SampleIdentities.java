package dev.inlay.gateway.internal.warmup;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSObject;
import com.nimbusds.jose.Payload;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWKSet;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import dev.inlay.internal.identity.CallerSettings;
import dev.inlay.internal.identity.JwtSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The sample callers' credentials, of the kinds that the real gateway reads.
 *
 * @param settings the real ones, but with a throwaway key in place of the identity provider's
 * @param headers each caller's header lines
 */
record SampleIdentities(CallerSettings settings, List<String> headers) {
    private static final String NAME = "warm-up";
    private static final long YEAR_2100 = 4_102_444_800L;

    /** Makes a token about as long as an identity provider's. */
    private static final String PADDING = "c2FtcGxl".repeat(64);

    static SampleIdentities like(CallerSettings real, SampleBackend backend) throws JOSEException {
        List<String> tokens = List.of("0123456789abcdef".repeat(2), "e30." + PADDING + "." + PADDING);
        JwtSettings jwt = null;
        if (real.jwt() != null) {
            ECKey key = new ECKeyGenerator(Curve.P_256).keyID(NAME).generate();
            String keys = backend.publish("/keys", new JWKSet(key.toPublicJWK()).toString());
            jwt = new JwtSettings(keys, null, NAME, List.of(NAME), List.of());
            tokens = List.of(token(key, "first"), token(key, "second"));
        }
        List<String> headers = new ArrayList<>();
        for (String token : tokens) {
            String lines = "Authorization: Bearer " + token + "\r\n";
            if (real.header() != null) {
                lines += real.header() + ": user" + headers.size() + "\r\n";
            }
            if (real.cookies() != null) {
                lines += "Cookie: " + real.cookies().names().get(0) + "=" + headers.size() + "; other=1\r\n";
            }
            headers.add(lines);
        }
        return new SampleIdentities(new CallerSettings(jwt, real.cookies(), real.header()), headers);
    }

    private static String token(ECKey key, String subject) throws JOSEException {
        JWSObject token = new JWSObject(
                new JWSHeader.Builder(JWSAlgorithm.ES256).keyID(NAME).build(),
                new Payload(Map.of("iss", NAME, "aud", NAME, "sub", subject, "exp", YEAR_2100, "pad", PADDING)));
        token.sign(new ECDSASigner(key));
        return token.serialize();
    }
}
