package dev.inlay.select.internal.run;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A parsed {@code Accept} header, with what PostgREST's own media types ask for. */
record AcceptHeader(List<MediaRange> ranges) {
    private static final String VENDOR = "application/vnd.pgrst.";

    /**
     * One entry of the header.
     *
     * @param type in lower case
     * @param parameters in lower case, without spaces or quotes
     * @param raw as it was sent
     */
    record MediaRange(String type, List<String> parameters, String raw) {
        boolean isObject() {
            return type.equals(VENDOR + "object") || type.equals(VENDOR + "object+json");
        }

        /** Returns whether it is one of PostgREST's two types for rows. */
        boolean isRows() {
            return isObject() || type.equals(VENDOR + "array") || type.equals(VENDOR + "array+json");
        }

        boolean isPlan() {
            return type.startsWith(VENDOR + "plan");
        }

        boolean allowsJson() {
            return !isPlan() && (isRows() || type.endsWith("*") || type.endsWith("/json") || type.endsWith("+json"));
        }

        boolean isRefused() {
            return parameters.stream().anyMatch(each -> each.startsWith("q=0") && each.matches("q=0(\\.0*)?"));
        }
    }

    static AcceptHeader parse(@Nullable String header) {
        List<MediaRange> ranges = new ArrayList<>();
        for (String entry : header == null ? List.<String>of() : split(header, ',')) {
            List<String> parts = split(entry, ';').stream()
                    .map(part -> part.replace(" ", "").replace("\"", "").toLowerCase(Locale.ROOT))
                    .toList();
            if (!parts.isEmpty()) {
                ranges.add(new MediaRange(parts.get(0), parts.subList(1, parts.size()), entry));
            }
        }
        return new AcceptHeader(ranges);
    }

    /** Splits a header at each separator outside quotes, and leaves out empty parts. */
    static List<String> split(String text, char separator) {
        List<String> parts = new ArrayList<>();
        boolean quoted = false;
        int from = 0;
        for (int at = 0; at < text.length(); at++) {
            char c = text.charAt(at);
            quoted ^= c == '"' && (at == 0 || text.charAt(at - 1) != '\\');
            if (c == separator && !quoted) {
                parts.add(text.substring(from, at).strip());
                from = at + 1;
            }
        }
        parts.add(text.substring(from).strip());
        parts.removeIf(String::isEmpty);
        return parts;
    }

    boolean allowsJson() {
        return ranges.isEmpty() || ranges.stream().anyMatch(range -> range.allowsJson() && !range.isRefused());
    }

    boolean asksForPlan() {
        return ranges.stream().anyMatch(range -> range.isPlan() && !range.isRefused());
    }

    /** Returns the first of PostgREST's types for rows that is asked for, or null. */
    @Nullable
    MediaRange rowsType() {
        return ranges.stream()
                .filter(range -> range.isRows() && !range.isRefused())
                .findFirst()
                .orElse(null);
    }

    /** Returns the header with plain JSON in place of PostgREST's types for rows, which a service does not know. */
    String forService() {
        return ranges.stream()
                .map(range -> range.isRows() ? "application/json" : range.raw)
                .collect(Collectors.joining(", "));
    }
}
