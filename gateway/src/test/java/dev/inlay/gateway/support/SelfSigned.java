package dev.inlay.gateway.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/** A self-signed certificate that is made with the JDK's keytool, for tests that need any certificate at all. */
public final class SelfSigned {
    private static final String PASSWORD = "password";

    private SelfSigned() {}

    /** Writes cert.pem and key.pem. */
    public static void write(Path folder, String commonName) {
        List<String> command =
                new ArrayList<>(List.of(Program.JDK.resolve("keytool").toString()));
        command.addAll(List.of("-genkeypair", "-keyalg", "EC", "-alias", "own", "-dname", "CN=" + commonName));
        command.addAll(List.of("-keystore", "own.p12", "-storepass", PASSWORD));
        new Program(folder, Map.of(), command).succeed();
        try {
            Path file = folder.resolve("own.p12");
            KeyStore store = KeyStore.getInstance(file.toFile(), PASSWORD.toCharArray());
            Files.delete(file);
            writePem(
                    folder.resolve("cert.pem"),
                    "CERTIFICATE",
                    store.getCertificate("own").getEncoded());
            writePem(
                    folder.resolve("key.pem"),
                    "PRIVATE KEY",
                    store.getKey("own", PASSWORD.toCharArray()).getEncoded());
        } catch (IOException | GeneralSecurityException failure) {
            throw new AssertionError(failure);
        }
    }

    private static void writePem(Path file, String label, byte[] content) throws IOException {
        String base64 = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(content);
        Files.writeString(file, "-----BEGIN " + label + "-----\n" + base64 + "\n-----END " + label + "-----\n");
    }
}
