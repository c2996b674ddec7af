package dev.inlay.internal.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inlay.internal.vertx.PemKeys;
import dev.inlay.model.Tls;
import java.io.ByteArrayInputStream;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads a {@code tls} section, and checks that its certificates and private key are usable. */
final class TlsReader {
    private static final Pattern CERTIFICATE =
            Pattern.compile("-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----");

    private TlsReader() {}

    static @Nullable Tls forServer(ConfigValue value) {
        if (!value.given()) {
            return null;
        }
        ConfigSection section = value.section();
        section.require("cert");
        return read(section);
    }

    static @Nullable Tls forService(ConfigValue value) {
        return value.given() ? read(value.section()) : null;
    }

    private static Tls read(ConfigSection section) {
        ConfigValue cert = section.get("cert");
        ConfigValue key = section.get("key");
        if (cert.given() != key.given()) {
            (cert.given() ? cert : key).fault("'cert' and 'key' go together");
        }
        Tls tls = new Tls(certificates(section.get("ca")), certificates(cert), key.fileText());
        if (tls.cert() != null && tls.key() != null) {
            checkPair(tls.cert(), tls.key(), cert, key);
        }
        section.finish();
        return tls;
    }

    private static @Nullable String certificates(ConfigValue value) {
        String pem = value.fileText();
        if (pem == null) {
            return null;
        }
        try {
            parse(pem);
            return pem;
        } catch (CertificateException invalid) {
            value.expected("a PEM file that holds a certificate, and no broken one");
            return null;
        }
    }

    /** Parses all certificates in a PEM file, and ignores its other blocks. */
    private static List<X509Certificate> parse(String pem) throws CertificateException {
        List<X509Certificate> all = new ArrayList<>();
        Matcher block = CERTIFICATE.matcher(pem);
        while (block.find()) {
            all.add((X509Certificate) CertificateFactory.getInstance("X.509")
                    .generateCertificate(new ByteArrayInputStream(block.group().getBytes(ISO_8859_1))));
        }
        if (all.isEmpty() || all.size() != pem.split("-----BEGIN CERTIFICATE", -1).length - 1) {
            throw new CertificateException("none, or one that is cut short");
        }
        return all;
    }

    private static boolean isChain(List<X509Certificate> chain) {
        return chain.stream().distinct().count() == chain.size()
                && IntStream.range(1, chain.size())
                        .allMatch(i -> chain.get(i - 1)
                                .getIssuerX500Principal()
                                .equals(chain.get(i).getSubjectX500Principal()));
    }

    /** Checks that the key matches the certificate. A rotation writes two files, and they do not match in between. */
    private static void checkPair(String cert, String key, ConfigValue certValue, ConfigValue keyValue) {
        try {
            if (!isChain(parse(cert))) {
                certValue.fault("'cert' must hold the key's own certificate first, and then each one's issuer, once");
                return;
            }
            PemKeys.Pair pair = PemKeys.parse(cert, key);
            if (!keyMatches(pair.key(), pair.certificate())) {
                keyValue.fault("'key' does not belong to the certificate in 'cert'");
            }
        } catch (Exception invalid) {
            keyValue.expected("a PEM file that holds the private key of 'cert', RSA or EC, not encrypted");
        }
    }

    private static boolean keyMatches(PrivateKey key, Certificate certificate) throws GeneralSecurityException {
        Signature signature =
                Signature.getInstance(key.getAlgorithm().equals("EC") ? "SHA256withECDSA" : "SHA256withRSA");
        signature.initSign(key);
        byte[] signed = signature.sign();
        signature.initVerify(certificate.getPublicKey());
        return signature.verify(signed);
    }
}
