package dev.inlay.internal.config;

import dev.inlay.internal.load.KeyField;
import dev.inlay.internal.load.KeyFormat;
import dev.inlay.internal.load.NotFoundRule;
import dev.inlay.json.JsonPath;
import dev.inlay.json.Key;
import dev.inlay.model.Extensions;
import dev.inlay.model.KeyCase;
import dev.inlay.model.Lookup;
import dev.inlay.model.Reference;
import dev.inlay.model.Template;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Reads the settings that say how a service writes keys: in its rows, and in the URLs of its lookups. */
final class KeySettings {
    private KeySettings() {}

    /** What a resource's {@code ignore-case} adds to each of its lookups. */
    static Extensions ofResource(ConfigSection resource) {
        ConfigValue value = resource.get("ignore-case");
        boolean ignored = value.flag(false);
        if (ignored && !resource.get("get").given() && !resource.get("find").given()) {
            value.fault("'ignore-case' is for the keys of this resource's 'get' and 'find', and it has neither");
        }
        return ignored ? Extensions.NONE.with(KeyCase.IGNORED) : Extensions.NONE;
    }

    /** A reference's {@code none} and {@code split}. */
    static Extensions ofReference(ConfigSection reference, boolean many) {
        List<Key> none = reference.get("none").atLeastOne(item -> item.given() ? Key.of(item.text("")) : null);
        String split = separator(reference.get("split"));
        if (split != null && !many) {
            reference.get("split").fault("'split' makes several keys of one string, so it goes with 'many: true'");
        }
        KeyField field = new KeyField(none, split);
        Extensions all = field.equals(KeyField.PLAIN) ? Extensions.NONE : Extensions.NONE.with(field);
        return split == null ? all : all.with(new Reference.Split(split));
    }

    private static @Nullable String separator(ConfigValue value) {
        String text = value.text();
        if (text != null && text.isEmpty()) {
            value.expected("the text between two keys, such as \",\"");
            return null;
        }
        return text;
    }

    /** A {@code find} must split its field as the references from that field do, whether its own or its sources'. */
    static Extensions ofFind(
            String resource,
            List<JsonPath> fields,
            Map<String, ConfigSection> resources,
            Views views,
            Extensions others) {
        String split = splitOf(resources.get(resource), fields, from -> from);
        for (Views.View view : views.of(resource)) {
            split = split != null
                    ? split
                    : splitOf(resources.get(view.source()), fields, from -> {
                        List<JsonPath> renamed = view.rename(from);
                        return renamed == null ? List.of() : renamed;
                    });
        }
        return split == null ? others : others.with(new KeyField(List.of(), split));
    }

    private static @Nullable String splitOf(
            @Nullable ConfigSection resource, List<JsonPath> fields, UnaryOperator<List<JsonPath>> rename) {
        for (ConfigValue entry : resource == null
                ? List.<ConfigValue>of()
                : resource.get("references").section().entries()) {
            ConfigSection reference = entry.section();
            if (reference.get("split").given()
                    && rename.apply(reference.get("from").each(ConfigValue::path))
                            .equals(fields)) {
                return separator(reference.get("split"));
            }
        }
        return null;
    }

    /** A lookup's {@code join}, {@code each}, {@code slashes} and {@code on-404}. */
    static Extensions ofLookup(ConfigSection lookup, Template url, boolean batch, Extensions others) {
        KeyFormat format = format(lookup, url);
        Extensions all = format.equals(KeyFormat.PLAIN) ? others : others.with(format);
        if (format.slashes()) {
            all = all.with(new Lookup.Slashes());
        }
        ConfigValue notFound = lookup.get("on-404");
        if (!notFound.given()) {
            return all;
        }
        if (!batch) {
            notFound.fault("'on-404' goes with a batch; a 404 to a lookup of one key already means that it is absent");
        }
        return all.with(notFound.choice("empty", "split").equals("empty") ? NotFoundRule.EMPTY : NotFoundRule.SPLIT);
    }

    private static KeyFormat format(ConfigSection lookup, Template url) {
        List<Template.Variable> keys = url.variables().stream()
                .filter(variable -> !variable.name().startsWith(Template.ROUTE))
                .toList();
        boolean joined = keys.stream()
                .anyMatch(variable -> !variable.exploded() && variable.name().equals("keys"));
        ConfigValue join = lookup.get("join");
        ConfigValue each = lookup.get("each");
        ConfigValue slashes = lookup.get("slashes");
        KeyFormat format =
                new KeyFormat(join.text(KeyFormat.PLAIN.join()), each.text(KeyFormat.KEY), slashes.flag(false));
        if (join.given() && !joined) {
            join.fault("'join' stands between the keys of {keys}, which this 'url' lacks");
        } else if (format.join().isEmpty() && !each.given()) {
            join.fault("'join' is empty, so the keys would run together; that goes only with 'each'");
        }
        if (each.given() && !joined && keys.stream().noneMatch(Template.Variable::exploded)) {
            each.fault(
                    "'each' wraps the keys of {keys}, which this 'url' lacks; write the text around one key in the 'url'");
        } else if (!format.each().contains(KeyFormat.KEY)) {
            each.fault("'each' needs {key}, where the key goes");
        }
        if (format.slashes() && keys.stream().noneMatch(Template.Variable::inPath)) {
            slashes.fault("'slashes' goes with a key in the path of the 'url'");
        }
        return format;
    }
}
