package dev.inlay.internal.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inlay.internal.download.Downloader;
import dev.inlay.internal.identity.CallerSettings;
import dev.inlay.internal.identity.CookieFilter;
import dev.inlay.internal.identity.JwtSettings;
import dev.inlay.internal.identity.SigningKeys;
import dev.inlay.model.Extensions;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Reads the top-level {@code caller} section. */
final class CallerReader {

    private CallerReader() {}

    /** Returns the catalog's extensions with the section's settings, if it has any. */
    static Extensions addTo(Extensions extensions, ConfigValue value) {
        ConfigSection section = value.section();
        ConfigValue jwt = section.get("jwt");
        ConfigValue cookies = section.get("cookies");
        ConfigValue header = section.get("header");
        section.finish();
        if (header.given() && (jwt.given() || cookies.given())) {
            header.fault("'header' stands for both Authorization and Cookie, so it cannot go with 'jwt' or 'cookies'");
        }
        CallerSettings settings = new CallerSettings(jwt(jwt), cookies(cookies), header(header));
        return settings.equals(CallerSettings.NONE) ? extensions : extensions.with(settings);
    }

    private static @Nullable CookieFilter cookies(ConfigValue value) {
        List<String> names = value.atLeastOne(item -> item.matching(ServiceReader.TOKEN, "a cookie's name"));
        names.stream()
                .filter(name -> name.contains("*"))
                .forEach(name -> value.fault("'cookies' takes whole names, and '" + name + "' would match no others"));
        return names.isEmpty() ? null : new CookieFilter(sorted(names));
    }

    private static @Nullable String header(ConfigValue value) {
        String name = value.matching(ServiceReader.TOKEN, "a header's name, such as X-User-Id");
        if (name != null && name.matches("(?i)authorization|cookie")) {
            value.expected("a header that an ingress sets, which then stands for Authorization and Cookie");
        }
        return name == null ? null : name.toLowerCase(Locale.ROOT);
    }

    private static @Nullable JwtSettings jwt(ConfigValue value) {
        if (!value.given()) {
            return null;
        }
        ConfigSection section = value.section();
        ConfigValue jwks = section.require("jwks");
        String location = jwks.parsed("a URL or a file's path", text -> text.isEmpty() ? null : text);
        String issuer = nonEmpty(section.require("issuer"), "the tokens' 'iss' claim");
        List<String> audiences =
                section.require("audience").atLeastOne(item -> nonEmpty(item, "a value of the tokens' 'aud' claim"));
        List<String> claims = section.get("claims").atLeastOne(item -> nonEmpty(item, "a claim's name"));
        section.finish();
        if (location == null || issuer == null) {
            return null;
        }
        boolean remote = location.contains("://");
        if (remote && Downloader.parseUrl(location) == null) {
            jwks.expected("an http:// or https:// URL with no user or password, or a file's path");
        }
        return new JwtSettings(location, remote ? null : keyFile(jwks), issuer, sorted(audiences), sorted(claims));
    }

    private static @Nullable String nonEmpty(ConfigValue value, String what) {
        return value.parsed(what, text -> text.isEmpty() ? null : text);
    }

    private static JwtSettings.@Nullable KeyFile keyFile(ConfigValue value) {
        Path path = value.file();
        String bytes = value.fileText();
        if (path == null || bytes == null) {
            return null;
        }
        String text = new String(bytes.getBytes(ISO_8859_1), UTF_8);
        if (SigningKeys.parse(text) == null) {
            value.expected("a file that holds a JSON Web Key Set, which is an object with a list of 'keys'");
        }
        return new JwtSettings.KeyFile(path, text);
    }

    private static List<String> sorted(List<String> names) {
        return names.stream().distinct().sorted().toList();
    }
}
