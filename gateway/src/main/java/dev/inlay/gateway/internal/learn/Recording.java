package dev.inlay.gateway.internal.learn;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonEOFException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.inlay.gateway.internal.discovery.Draft;
import dev.inlay.internal.http.Headers;
import dev.inlay.model.Query;
import io.vertx.core.MultiMap;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The JSON responses to the GETs of HAR files. Of each request it keeps the URL, less any parameter that is named like
 * a credential, and the names of such parameters and headers. Their values are kept only so that none is sent as a key.
 */
final class Recording implements Responses {
    private static final Pattern CREDENTIAL = Pattern.compile(
            "(?i)cookie|key|sig|jwt|(?!proxy-|.*(page|next|continu|sync|srf))[\\w-]*(token|secret|passw(or)?d|signature|(api|app|access|secret|private|subscription)[_-]?key|sess(ion)?[_-]?id|auth(orization)?)");
    /** A shorter part of a credential is a word such as {@code Bearer}, or a setting in a cookie. */
    private static final int MIN_SECRET_LENGTH = 12;

    private static final ObjectMapper JACKSON = new ObjectMapper(JsonFactory.builder()
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxStringLength(Integer.MAX_VALUE)
                    .build())
            .build());

    private final Map<Address, Observation> responses = new LinkedHashMap<>();
    private final Map<String, Set<String>> credentialHeaders = new HashMap<>();
    private final Map<String, Set<String>> credentialParameters = new HashMap<>();

    private final Set<Address> withoutJson = new LinkedHashSet<>();
    private final Set<String> secrets = new HashSet<>();

    /** Whether a text is the value, or one cookie's value, of a credential that a recorded request carried. */
    boolean isSecret(String text) {
        return secrets.contains(text);
    }

    /** Whether a header, parameter or field is named like a credential. */
    static boolean isCredential(String name) {
        return CREDENTIAL.matcher(name).matches();
    }

    /** Adds a file's entries. */
    void read(String file) {
        JsonNode entries;
        try (InputStream in = Files.newInputStream(Path.of(file))) {
            entries = JACKSON.readTree(in).path("log").path("entries");
        } catch (JacksonException notJson) {
            throw new Draft.Failure(
                    file,
                    notJson instanceof JsonEOFException
                            ? "its JSON ends too early; save the recording again"
                            : "it is not JSON in UTF-8 or UTF-16, so it is no HAR file" + where(notJson.getLocation()));
        } catch (NoSuchFileException | InvalidPathException missing) {
            throw new Draft.Failure(
                    file.replaceFirst("(?s)\\?.*", "").replaceFirst("(?s)^.*@", ""),
                    "there is no such file; a URL starts with http:// or https://");
        } catch (IOException unreadable) {
            throw new Draft.Failure(file, "it cannot be read as a file");
        }
        if (!entries.isArray()) {
            throw new Draft.Failure(
                    file, "it has no log.entries, so it is no HAR file; for an OpenAPI document, use 'inlay import'");
        }
        entries.forEach(entry -> add(entry.path("request"), entry.path("response")));
    }

    private static String where(@Nullable JsonLocation location) {
        return location == null || location.getLineNr() < 2 ? "" : " (line " + location.getLineNr() + ")";
    }

    private void noteSecret(String name, String value) {
        if (isCredential(name)) {
            Pattern.compile("[\\s;=,\"]+")
                    .splitAsStream(value)
                    .filter(part -> part.length() >= MIN_SECRET_LENGTH)
                    .forEach(secrets::add);
        }
    }

    private void add(JsonNode request, JsonNode response) {
        Address address = Address.parse(request.path("url").asText());
        request.path("headers")
                .forEach(each -> noteSecret(
                        each.path("name").asText(), each.path("value").asText()));
        request.path("cookies")
                .forEach(each -> noteSecret("cookie", each.path("value").asText()));
        if (address != null) {
            address.query().parameters().forEach(each -> noteSecret(each.name(), each.value()));
        }
        if (address == null || !request.path("method").asText().equalsIgnoreCase("GET")) {
            return;
        }
        MultiMap headers = MultiMap.caseInsensitiveMultiMap();
        for (JsonNode header : response.path("headers")) {
            String name = header.path("name").asText();
            String value = header.path("value").asText();
            if (name.matches("[\\w-]+") && value.matches("[\\x21-\\x7E][\\x20-\\x7E]*")) {
                headers.add(name, value);
            }
        }
        // A 304 has no Content-Type, and some tools keep no headers.
        if (!headers.contains("Content-Type")) {
            String type = response.path("content").path("mimeType").asText();
            headers.set("Content-Type", type.matches("[\\w.+-]+/[\\x20-\\x7E]+") ? type : "application/json");
        }
        // A browser records the cached body with a 304.
        int status = response.path("status").asInt() == 304
                ? 200
                : response.path("status").asInt();
        Observation seen = Observation.of(normalize(address), status, headers, body(response.path("content")));
        if (!seen.isSuccessful() && !seen.isAbsent()) {
            if (status == 200 && Headers.isJson(headers)) {
                withoutJson.add(seen.address());
            }
            return;
        }
        responses.merge(seen.address(), seen, (earlier, later) -> later.isSuccessful() ? later : earlier);
        request.path("headers")
                .forEach(header -> noteCredential(
                        credentialHeaders, address, header.path("name").asText()));
        address.query().parameters().forEach(each -> noteCredential(credentialParameters, address, each.name()));
    }

    private static void noteCredential(Map<String, Set<String>> names, Address address, String name) {
        if (isCredential(name)) {
            names.computeIfAbsent(address.origin(), first -> new LinkedHashSet<>())
                    .add(name);
        }
    }

    private static byte[] body(JsonNode content) {
        String text = content.path("text").asText();
        try {
            return content.path("encoding").asText().equals("base64")
                    ? Base64.getMimeDecoder().decode(text)
                    : text.getBytes(UTF_8);
        } catch (IllegalArgumentException notBase64) {
            return new byte[0];
        }
    }

    /** Gives the spellings of one request one form, without credentials or jQuery's cache buster. */
    private static Address normalize(Address address) {
        return address.withQuery(new Query(address.query().parameters().stream()
                .filter(each -> !isCredential(each.name()) && !each.name().equals("_"))
                .map(each -> Query.Parameter.of(each.name(), each.value()))
                .sorted(Comparator.comparing(Query.Parameter::name))
                .toList()));
    }

    @Override
    public Observation get(Address address) {
        return responses.getOrDefault(normalize(address), Observation.unknown(address, ""));
    }

    /** The successful responses, in the order of their requests. */
    List<Observation> all() {
        return responses.values().stream().filter(Observation::isSuccessful).toList();
    }

    /** The successful responses at an address, whatever their query. */
    List<Observation> at(Address address) {
        return all().stream()
                .filter(seen -> seen.address().withoutQuery().equals(address.withoutQuery()))
                .toList();
    }

    /** The requests whose JSON response was recorded only in part, or without its body. */
    List<Address> unreadable() {
        return withoutJson.stream()
                .filter(address -> !get(address).isSuccessful())
                .toList();
    }

    Set<String> credentialHeaders(String origin) {
        return credentialHeaders.getOrDefault(origin, Set.of());
    }

    Set<String> credentialParameters(String origin) {
        return credentialParameters.getOrDefault(origin, Set.of());
    }
}
