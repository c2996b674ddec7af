package dev.inlay.internal.vertx;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.impl.KeyStoreHelper;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.util.List;

/** Parses a private key exactly as Vert.x will when it serves with it. */
public final class PemKeys {
    private PemKeys() {}

    /** The private key and the first certificate. It throws whatever Vert.x throws for text that it cannot use. */
    public static Pair parse(String certificates, String key) throws Exception {
        KeyStore store = KeyStoreHelper.loadKeyCert(List.of(Buffer.buffer(key)), List.of(Buffer.buffer(certificates)));
        String alias = store.aliases().nextElement();
        return new Pair(
                (PrivateKey) store.getKey(alias, KeyStoreHelper.DUMMY_PASSWORD.toCharArray()),
                store.getCertificate(alias));
    }

    /** A private key, and the certificate that it should belong to. */
    public record Pair(PrivateKey key, Certificate certificate) {}
}
