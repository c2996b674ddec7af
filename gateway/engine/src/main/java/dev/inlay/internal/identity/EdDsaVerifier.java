package dev.inlay.internal.identity;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSVerifier;
import com.nimbusds.jose.jca.JCAContext;
import com.nimbusds.jose.jwk.OctetKeyPair;
import com.nimbusds.jose.util.Base64URL;
import com.nimbusds.jose.util.ByteUtils;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import java.util.HexFormat;
import java.util.Set;

/** Verifies Ed25519 signatures with the JDK. The JOSE library's own verifier would need Google Tink as well. */
final class EdDsaVerifier implements JWSVerifier {
    private static final String ALGORITHM = "Ed25519";
    /** The DER that comes before the 32 bytes of an Ed25519 key in an X.509 SubjectPublicKeyInfo. */
    private static final byte[] X509_PREFIX = HexFormat.of().parseHex("302a300506032b6570032100");

    private final PublicKey key;

    EdDsaVerifier(OctetKeyPair jwk) throws GeneralSecurityException {
        this.key = KeyFactory.getInstance(ALGORITHM)
                .generatePublic(new X509EncodedKeySpec(ByteUtils.concat(X509_PREFIX, jwk.getDecodedX())));
    }

    @Override
    public boolean verify(JWSHeader header, byte[] signed, Base64URL signature) throws JOSEException {
        try {
            Signature verifier = Signature.getInstance(ALGORITHM);
            verifier.initVerify(key);
            verifier.update(signed);
            // Some JDKs ignore what follows the 64 bytes of a signature.
            byte[] bytes = signature.decode();
            return bytes.length == 64 && verifier.verify(bytes);
        } catch (GeneralSecurityException malformed) {
            throw new JOSEException("the signature is malformed", malformed);
        }
    }

    @Override
    public Set<JWSAlgorithm> supportedJWSAlgorithms() {
        return Set.of(JWSAlgorithm.EdDSA, JWSAlgorithm.Ed25519);
    }

    @Override
    public JCAContext getJCAContext() {
        return new JCAContext();
    }
}
