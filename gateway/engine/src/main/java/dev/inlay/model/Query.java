package dev.inlay.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A query string. Each parameter keeps its raw text, so what is passed on is passed on byte for byte. */
public record Query(List<Parameter> parameters) {
    /** No query at all, not even a {@code ?}. */
    public static final Query NONE = new Query(List.of());

    /** One parameter: its name and value decoded, and the whole as it was sent. */
    public record Parameter(String name, String value, String raw) {
        /** A new parameter. */
        public static Parameter of(String name, String value) {
            // A dollar sign stays unencoded, because some services recognise it in a name only in that form.
            String encoded = Percent.encode(name).replace("%24", "$");
            return new Parameter(name, value, encoded + "=" + Percent.encode(value));
        }
    }

    /** Reads the text after the {@code ?}; null where there is none. */
    public static Query parse(@Nullable String raw) {
        if (raw == null) {
            return NONE;
        }
        List<Parameter> parameters = new ArrayList<>();
        for (String pair : raw.split("&", -1)) {
            int equals = pair.indexOf('=');
            String name = equals < 0 ? pair : pair.substring(0, equals);
            parameters.add(new Parameter(decode(name), equals < 0 ? "" : decode(pair.substring(equals + 1)), pair));
        }
        return new Query(Collections.unmodifiableList(parameters));
    }

    /** The query of a path and query. */
    public static Query of(String target) {
        int mark = target.indexOf('?');
        return mark < 0 ? NONE : parse(target.substring(mark + 1));
    }

    private static String decode(String text) {
        return Percent.decode(text.replace('+', ' '));
    }

    /** Whether it has no parameter. */
    public boolean isEmpty() {
        return parameters.isEmpty();
    }

    /** The last value of a parameter. */
    public @Nullable String get(String name) {
        String value = null;
        for (Parameter parameter : parameters) {
            value = parameter.name.equals(name) ? parameter.value : value;
        }
        return value;
    }

    /** Just the parameters that match. */
    public Query only(Predicate<Parameter> wanted) {
        List<Parameter> kept = new ArrayList<>(parameters.size());
        for (Parameter parameter : parameters) {
            if (wanted.test(parameter)) {
                kept.add(parameter);
            }
        }
        return new Query(Collections.unmodifiableList(kept));
    }

    /** This query, with another's parameters at its end, in place of any of the same names. */
    public Query with(Query other) {
        if (isEmpty() || other.isEmpty()) {
            return isEmpty() ? other : this;
        }
        Set<String> names = other.parameters.stream().map(Parameter::name).collect(Collectors.toSet());
        Stream<Parameter> kept = parameters.stream().filter(parameter -> !names.contains(parameter.name));
        return new Query(Stream.concat(kept, other.parameters.stream()).toList());
    }

    /** This query, with one parameter set. */
    public Query with(String name, String value) {
        return with(new Query(List.of(Parameter.of(name, value))));
    }

    /** A URL with this query in place of its own. */
    public String on(String url) {
        int mark = url.indexOf('?');
        String path = mark < 0 ? url : url.substring(0, mark);
        return isEmpty() ? path : path + "?" + this;
    }

    /** The text after the {@code ?}. */
    @Override
    public String toString() {
        StringJoiner joined = new StringJoiner("&");
        parameters.forEach(parameter -> joined.add(parameter.raw));
        return joined.toString();
    }
}
