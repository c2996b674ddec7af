package dev.inlay.gateway.internal.openapi;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import java.net.URL;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Removes the services' addresses from every text of a document, because the document is meant for callers. */
final class AddressScrubber {
    private static final String STAND_IN = "gateway.invalid";
    private static final Pattern URL =
            Pattern.compile("(?s)(?:(?:[A-Za-z]+:)?//(?:[^/@]*@)?|(?=[\\w-]+[.:]\\w))(\\[[^]]+]|[^/:?#]+).*");

    private final Pattern addresses;

    /** Takes URLs. Each one's host is removed with whatever port it has. */
    AddressScrubber(Collection<String> urls) {
        List<String> patterns = urls.stream()
                .map(URL::matcher)
                .filter(Matcher::matches)
                .map(url -> url.group(1))
                .distinct()
                .sorted(Comparator.comparing(String::length).reversed())
                .map(AddressScrubber::pattern)
                .toList();
        this.addresses =
                Pattern.compile(patterns.isEmpty() ? "(?!)" : String.join("|", patterns), Pattern.CASE_INSENSITIVE);
    }

    /** A host of one word, such as {@code crm}, is also a plain word, so it counts only in a URL or with a port. */
    private static String pattern(String host) {
        // In a regular expression, the dots may be escaped.
        String name = Arrays.stream(host.split("\\.", -1)).map(Pattern::quote).collect(Collectors.joining("\\\\?\\."))
                + "(?![\\w-])";
        String port = "(?::|%3A)\\d+";
        String inUrl = "(?<=//|%2F%2F)(?:[^/@\\s]*@)?" + name + "(?:" + port + ")?";
        return inUrl + "|(?<![\\w-])" + name + (host.contains(".") || host.contains(":") ? "(?:" + port + ")?" : port);
    }

    JsonNode scrub(JsonNode node) {
        if (node.isTextual()) {
            return TextNode.valueOf(scrub(node.asText()));
        }
        if (node.isArray()) {
            return Nodes.MAPPER
                    .createArrayNode()
                    .addAll(node.valueStream().map(this::scrub).toList());
        }
        if (!node.isObject()) {
            return node;
        }
        ObjectNode out = Nodes.object();
        node.forEachEntry((name, value) -> {
            JsonNode clean = scrub(value);
            // With another address in it, such a constraint would refuse the service's real values.
            boolean constrains = (name.equals("enum") && value.isArray())
                    || ((name.equals("const") || name.equals("pattern")) && value.isTextual());
            if (!constrains || clean.equals(value)) {
                out.set(scrub(name), clean);
            }
        });
        return out;
    }

    private String scrub(String text) {
        return addresses.matcher(text).replaceAll(STAND_IN);
    }
}
