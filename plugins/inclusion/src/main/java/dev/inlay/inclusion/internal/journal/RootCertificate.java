package dev.inlay.inclusion.internal.journal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.sql.SQLException;
import java.util.Locale;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * Finds faults in the root certificate with which PostgreSQL's driver verifies the server. The driver reports them as
 * connection failures, which would pass for an outage that ends by itself.
 */
final class RootCertificate {
    private RootCertificate() {}

    /** Says why the driver could not load the certificate, or returns null if it can or does not need to. */
    static @Nullable String problem(Properties driver) {
        if (!isNeeded(driver)) {
            return null;
        }
        String file = driver.getProperty("sslrootcert", defaultFile());
        String why;
        try (InputStream in = Files.newInputStream(Path.of(file))) {
            if (!CertificateFactory.getInstance("X.509")
                    .generateCertificates(in)
                    .isEmpty()) {
                return null;
            }
            why = "holds no certificate";
        } catch (NoSuchFileException | InvalidPathException missing) {
            why = "does not exist";
        } catch (AccessDeniedException denied) {
            why = "may not be read";
        } catch (IOException | CertificateException unreadable) {
            why = "holds no certificate that can be read";
        }
        return "its root certificate " + file + " " + why + "; set 'sslrootcert' in the URL to the CA's PEM file";
    }

    /** Returns whether a connection failed because the root certificate does not vouch for the server. */
    static boolean rejectedServer(SQLException failure) {
        for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
            if (cause instanceof CertificateException) {
                return true;
            }
        }
        return false;
    }

    /** Without {@code sslmode}, the driver takes {@code ssl=true} or a bare {@code ssl} for {@code verify-full}. */
    private static boolean isNeeded(Properties driver) {
        String implied = driver.getProperty("ssl", "false").matches("(?i)true|") ? "verify-full" : "prefer";
        return driver.getProperty("sslmode", implied).toLowerCase(Locale.ROOT).startsWith("verify-")
                && driver.getProperty("sslfactory", "LibPQFactory").endsWith("LibPQFactory");
    }

    private static String defaultFile() {
        return System.getProperty("os.name").startsWith("Windows")
                ? System.getenv("APPDATA") + "\\postgresql\\root.crt"
                : System.getProperty("user.home") + "/.postgresql/root.crt";
    }
}
