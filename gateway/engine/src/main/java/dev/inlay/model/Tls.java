package dev.inlay.model;

import org.jspecify.annotations.Nullable;

/** The TLS material of a listener or a service: trusted CAs, a certificate chain and a private key, as PEM text. */
public record Tls(
        @Nullable String ca,
        @Nullable String cert,
        @Nullable String key) {
    @Override
    public String toString() {
        return "Tls";
    }
}
