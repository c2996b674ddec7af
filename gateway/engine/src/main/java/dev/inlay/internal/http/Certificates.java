package dev.inlay.internal.http;

import static java.util.Objects.requireNonNull;

import dev.inlay.model.Tls;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import org.jspecify.annotations.Nullable;

/** From the file's PEM text to what Vert.x takes. */
public final class Certificates {
    private Certificates() {}

    public static PemKeyCertOptions identity(Tls tls) {
        return new PemKeyCertOptions()
                .setCertValue(Buffer.buffer(requireNonNull(tls.cert())))
                .setKeyValue(Buffer.buffer(requireNonNull(tls.key())));
    }

    public static PemTrustOptions trust(String ca) {
        return new PemTrustOptions().addCertValue(Buffer.buffer(ca));
    }

    public static ClientSSLOptions forClient(@Nullable Tls tls) {
        ClientSSLOptions options = new ClientSSLOptions().setHostnameVerificationAlgorithm("HTTPS");
        if (tls != null && tls.ca() != null) {
            options.setTrustOptions(trust(tls.ca()));
        }
        if (tls != null && tls.cert() != null) {
            options.setKeyCertOptions(identity(tls));
        }
        return options;
    }
}
