package dev.inlay.internal.config;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.download.Downloader;
import dev.inlay.internal.upstream.AuthSettings;
import dev.inlay.internal.upstream.BearerTokens;
import dev.inlay.model.AuthUse;
import dev.inlay.model.Extensions;
import dev.inlay.model.Resource;
import dev.inlay.model.Service;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads a service's {@code auth}. No error quotes a value that may be a secret. */
final class AuthReader {
    private AuthReader() {}

    /** Returns the service's extensions, with its {@code auth} if it has one. */
    static Extensions read(ConfigValue auth, Extensions extensions) {
        if (!isMap(auth)) {
            return extensions;
        }
        ConfigSection section = auth.section();
        ConfigValue oauth2 = section.get("oauth2");
        ConfigValue file = section.get("token-file");
        AuthUse use = use(section.get("use"));
        section.finish();
        if (oauth2.given() == file.given()) {
            auth.fault("'auth' needs just one of 'oauth2' and 'token-file'");
            return extensions;
        }
        AuthSettings settings = oauth2.given() ? oauth2(oauth2) : tokenFile(file);
        return settings == null ? extensions : extensions.with(settings).with(use);
    }

    /** Reports a fixed {@code Authorization} header on calls whose token comes from {@code auth}. */
    static void checkHeaders(Service service, ConfigSection section) {
        AuthUse use = AuthUse.of(service);
        if (use.lookups()) {
            refuseAuthorization(service.headers(), section.get("headers"), "lookups");
        }
        if (use.undos()) {
            refuseAuthorization(service.writing().recoveryHeaders(), section.get("recovery-headers"), "undos");
        }
    }

    /** Reports a child that would be created with the gateway's token before any service has accepted the caller. */
    static void checkFirstChildren(ConfigValue includes, Map<String, Resource> resources) {
        for (ConfigValue include : includes.section().entries()) {
            Resource child = resources.get(include.key());
            if (child != null
                    && AuthUse.of(child.service()).steps()
                    && include.isMapping()
                    && include.section().get("first").flag(false)) {
                include.fault("'first' would create '" + child.name()
                        + "' with the gateway's own token before the root's service has judged the caller;"
                        + " remove 'first', or 'steps' from the 'auth' of the service '" + child.service() + "'");
            }
        }
    }

    private static void refuseAuthorization(Map<String, String> headers, ConfigValue at, String calls) {
        if (headers.keySet().stream().anyMatch("Authorization"::equalsIgnoreCase)) {
            at.fault("'" + at.key() + "' and 'auth' both set the Authorization of " + calls + "; remove one of them");
        }
    }

    private static boolean isMap(ConfigValue value) {
        if (value.given() && !value.isMapping()) {
            value.fault("'" + value.key() + "' must be a map");
        }
        return value.isMapping();
    }

    private static AuthUse use(ConfigValue value) {
        List<String> uses =
                value.given() ? value.atLeastOne(item -> item.choice("lookups", "steps", "undos")) : List.of("lookups");
        return new AuthUse(uses.contains("lookups"), uses.contains("steps"), uses.contains("undos"));
    }

    private static @Nullable AuthSettings oauth2(ConfigValue value) {
        if (!isMap(value)) {
            return null;
        }
        ConfigSection section = value.section();
        URI url = section.require("token-url")
                .parsed("an http:// or https:// URL, with no credentials and no '_' in its host", Downloader::parseUrl);
        String clientId = credential(section.require("client-id"));
        String clientSecret = credential(section.require("client-secret"));
        List<String> scope =
                section.get("scope").items().stream().map(item -> item.text("")).toList();
        section.finish();
        return url == null
                ? null
                : new AuthSettings.OAuth2(
                        url, clientId, clientSecret, String.join(" ", scope).strip());
    }

    /** A secret that is read from a file often ends in a newline, so the value is stripped. */
    private static String credential(ConfigValue value) {
        String text = value.text();
        if (text != null && text.isBlank()) {
            value.fault("'" + value.key() + "' is empty");
        }
        return requireNonNullElse(text, "").strip();
    }

    /** The file is not among those that cause a reload, because the gateway follows its changes by itself. */
    private static @Nullable AuthSettings tokenFile(ConfigValue value) {
        Path path = value.file();
        if (path == null) {
            return null;
        }
        try {
            BearerTokens.read(path);
        } catch (IOException failure) {
            value.fault("'token-file' cannot be read from " + path + ": " + SourceFile.describe(failure));
        }
        return new AuthSettings.TokenFile(path);
    }
}
