package dev.inlay.internal.config;

import dev.inlay.internal.load.KeyFormat;
import dev.inlay.internal.load.NotFoundRule;
import dev.inlay.internal.load.TotalOnly;
import dev.inlay.internal.paging.Total;
import dev.inlay.model.CountLookup;
import dev.inlay.model.Lookup;
import dev.inlay.model.Template;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the key {@code count} of a {@code find}. */
final class CountReader {
    private CountReader() {}

    /**
     * Returns the find with its count.
     *
     * @param template the value as a template; null if it is not given or is no template
     */
    static Lookup addTo(Lookup find, ConfigValue value, @Nullable Template template) {
        if (template == null) {
            return find;
        }
        check(find, value, template);
        Lookup count = new Lookup(
                find.kind(),
                find.resource(),
                find.fields(),
                find.keyPattern(),
                template,
                "GET",
                null,
                false,
                1,
                find.quote(),
                false,
                false,
                find.envelope(),
                find.extensions()
                        .with(new KeyFormat(
                                KeyFormat.PLAIN.join(),
                                KeyFormat.KEY,
                                KeyFormat.of(find).slashes()))
                        .with(new TotalOnly(!find.batch() || find.extensions().get(NotFoundRule.class) != null)));
        return LookupCopy.with(find, find.quote(), find.extensions().with(new CountLookup(count)));
    }

    private static void check(Lookup find, ConfigValue value, Template template) {
        int parts = find.fields().size();
        List<String> wanted = parts == 1
                ? List.of("key")
                : IntStream.rangeClosed(1, parts).mapToObj(n -> "key" + n).toList();
        Set<String> found = template.variables().stream()
                .filter(variable -> !variable.name().startsWith(Template.ROUTE))
                .map(variable -> variable.exploded() ? "keys" : variable.name())
                .collect(Collectors.toSet());
        Total total = Total.of(find.envelope());
        if (find.kind() != Lookup.Kind.FIND || find.one()) {
            value.fault("'count' goes with a 'find' that returns a list");
        } else if (!found.equals(Set.copyOf(wanted))) {
            value.fault("'count' counts the rows of one key, so its template needs {" + String.join("} and {", wanted)
                    + "} and no other key");
        } else if (!total.exact() || (total.path() == null && total.header() == null)) {
            value.fault("'count' needs an exact 'total', on the find, its resource or its service");
        }
    }
}
