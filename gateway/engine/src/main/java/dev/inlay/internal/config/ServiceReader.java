package dev.inlay.internal.config;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.load.LookupCompression;
import dev.inlay.internal.upstream.ConnectTimeout;
import dev.inlay.json.JsonPath;
import dev.inlay.model.BaseUrl;
import dev.inlay.model.Envelope;
import dev.inlay.model.Extensions;
import dev.inlay.model.Percent;
import dev.inlay.model.Service;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the {@code services} section of a routes file. */
final class ServiceReader {
    static final String TOKEN = "[\\w!#$%&'*+.^`|~-]+";

    private static final Pattern BASE_URL =
            Pattern.compile("(?i)(https?)://([\\w.-]+|\\[[\\p{XDigit}:.]+])(?::(\\d{1,5}))?(/[^?#\\s]*)?");
    /** These frame a message, so only the gateway may set them. */
    private static final String FRAMING =
            "(?i)connection|content-length|transfer-encoding|upgrade|te|trailer|keep-alive|expect";

    private ServiceReader() {}

    static Map<String, Service> read(ConfigValue services) {
        Map<String, Service> read = new LinkedHashMap<>();
        services.section().entries().forEach(entry -> read.put(entry.key(), service(entry)));
        return Collections.unmodifiableMap(read);
    }

    /**
     * Returns a placeholder for a service that could not be resolved, so that the rest of the file can still be
     * checked.
     */
    static Service unknown() {
        return service(ConfigValue.absent());
    }

    private static Service service(ConfigValue entry) {
        ConfigSection section = entry.section();
        ConfigSection breaker = section.get("breaker").section();
        ConfigValue forwarded = section.get("forward-headers");
        ConfigValue created = section.get("created");
        Service service = new Service(
                entry.key(),
                section.require("url").atLeastOne(ServiceReader::baseUrl),
                section.get("aliases").each(ServiceReader::baseUrl),
                section.get("preserve-host").flag(false),
                section.get("timeout").duration(Duration.ofSeconds(5)),
                section.get("max-in-flight").number(64, 1),
                section.get("retries").number(1, 0),
                breaker.get("failures").number(5, 1),
                breaker.get("reset").duration(Duration.ofSeconds(10)),
                forwarded.given()
                        ? forwarded.each(item -> headerName(item, item.text()))
                        : List.of("Authorization", "Accept-Language"),
                section.get("forward-query").each(ConfigValue::name),
                headers(section.get("headers")),
                texts(section.get("query")),
                TlsReader.forService(section.get("tls")),
                EnvelopeReader.read(section, Envelope.BARE),
                new Service.Writing(
                        section.get("write-at").path(JsonPath.ROOT),
                        created.given() ? Set.copyOf(created.atLeastOne(ServiceReader::success)) : Set.of(201),
                        section.get("idempotent").flag(false),
                        headers(section.get("recovery-headers"))),
                ComposeMode.read(
                        section,
                        AuthReader.read(
                                section.get("auth"),
                                OpenApiSource.read(
                                        section.get("openapi"),
                                        compress(
                                                section.get("compress"),
                                                connectTimeout(section.get("connect-timeout")))))));
        AuthReader.checkHeaders(service, section);
        if (service.tls() != null
                && !service.urls().isEmpty()
                && service.urls().stream().noneMatch(BaseUrl::secure)) {
            section.get("tls").fault("'tls' goes with an https:// 'url'");
        }
        breaker.finish();
        section.finish();
        return service;
    }

    private static Extensions compress(ConfigValue value, Extensions others) {
        return value.flag(false) ? others.with(new LookupCompression()) : others;
    }

    private static Extensions connectTimeout(ConfigValue value) {
        return value.given()
                ? Extensions.NONE.with(new ConnectTimeout(value.duration(Duration.ofSeconds(1))))
                : Extensions.NONE;
    }

    private static @Nullable Integer success(ConfigValue value) {
        return value.parsed("a 2xx status", text -> text.matches("2\\d\\d") ? Integer.valueOf(text) : null);
    }

    static @Nullable BaseUrl baseUrl(ConfigValue value) {
        return value.parsed("a base URL such as http://host:8080/api, with no credentials or query", text -> {
            Matcher url = BASE_URL.matcher(text);
            if (!url.matches()) {
                return null;
            }
            boolean secure = url.group(1).length() == "https".length();
            int port = url.group(3) == null ? (secure ? 443 : 80) : Integer.parseInt(url.group(3));
            String path =
                    Percent.encodeIllegal(requireNonNullElse(url.group(4), "").replaceAll("/+$", ""));
            return port < 1 || port > 0xFFFF
                    ? null
                    : new BaseUrl(secure, url.group(2).toLowerCase(Locale.ROOT), port, path);
        });
    }

    private static @Nullable String headerName(ConfigValue at, @Nullable String name) {
        if (name != null && (!name.matches(TOKEN) || name.matches(FRAMING))) {
            at.fault("'" + name + "' is not the name of a header that a lookup may carry");
            return null;
        }
        return name;
    }

    private static Map<String, String> headers(ConfigValue value) {
        return entries(value, entry -> {
            headerName(entry, entry.key());
            // A secret that is read from a file often ends in a newline.
            String text = entry.text("").strip();
            if (!text.matches("[\\t\\x20-\\x7E\\xA0-\\xFF]*")) {
                entry.fault("the value of '" + entry.key() + "' has a character that no header may hold");
            }
            return text;
        });
    }

    static Map<String, String> texts(ConfigValue value) {
        return entries(value, entry -> entry.text(""));
    }

    private static Map<String, String> entries(ConfigValue value, Function<ConfigValue, String> reader) {
        if (value.given() && !value.isMapping()) {
            // The usual fault would quote the value, which may be a credential.
            value.fault("'" + value.key() + "' must be a map of names to values");
            return Map.of();
        }
        Map<String, String> read = new LinkedHashMap<>();
        value.section().entries().forEach(entry -> read.put(entry.key(), reader.apply(entry)));
        return Collections.unmodifiableMap(read);
    }
}
