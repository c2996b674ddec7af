package dev.inlay.internal.config;

import static java.util.Objects.requireNonNullElse;

import dev.inlay.internal.paging.PageStyle;
import dev.inlay.json.Json;
import dev.inlay.json.JsonPath;
import dev.inlay.model.Envelope;
import dev.inlay.model.Extensions;
import dev.inlay.model.Lookup;
import dev.inlay.model.Template;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the lookups and links of one resource. */
record LookupReader(String resource, Envelope envelope) {
    private static final Json KEYS = Json.string("{keys}");
    private static final Template PLACEHOLDER = new Template("/");

    /** A lookup by id or by field: a template, or a map that has one. {@code matching} has its resource's rules for keys. */
    Lookup read(
            ConfigValue value,
            Lookup.Kind kind,
            List<JsonPath> fields,
            @Nullable Pattern keyPattern,
            Extensions matching) {
        ConfigSection section = value.isMapping() ? value.section() : ConfigSection.empty();
        ConfigValue url = value.isMapping() ? section.require("url") : value;
        if (!value.given()) {
            value.fault("'" + value.key() + "' needs a URL template");
        }
        Template template = template(url, false);
        String method = requireNonNullElse(section.get("method").matching("(?i)GET|POST", "GET or POST"), "GET")
                .toUpperCase(Locale.ROOT);
        Json body = section.get("body").given() ? section.get("body").json() : null;
        if (body != null && method.equals("GET")) {
            section.get("body").fault("'body' goes with 'method: POST'");
        }
        List<Template.Variable> variables = Stream.concat(template.variables().stream(), bodyVariables(body).stream())
                .filter(variable -> !variable.name().startsWith(Template.ROUTE))
                .toList();
        boolean batch = variables.stream()
                .anyMatch(variable -> variable.exploded() || variable.name().equals("keys"));
        Lookup lookup = new Lookup(
                kind,
                resource,
                fields,
                keyPattern,
                template,
                method,
                body,
                batch,
                section.get("max-keys").number(100, 1),
                section.get("quote").text(""),
                section.get("keyed").flag(false),
                section.get("one").flag(kind == Lookup.Kind.GET),
                EnvelopeReader.read(section, envelope),
                KeySettings.ofLookup(section, template, batch, matching));
        if (template != PLACEHOLDER) {
            checkVariables(url, lookup, variables);
        }
        if (lookup.one() && (lookup.keyed() || (batch && kind == Lookup.Kind.FIND))) {
            section.get("one").fault("'one' goes with a lookup of one key, and not with 'keyed'");
        }
        if (lookup.keyed() && fields.size() > 1) {
            section.get("keyed").fault("'keyed' does not go with a composite key");
        }
        checkPagingBody(value, section, lookup);
        Template count = template(section.get("count"), false);
        section.finish();
        return CountReader.addTo(lookup, section.get("count"), count == PLACEHOLDER ? null : count);
    }

    /** A GET that inherits {@code in: body} has the parameter in its query instead. */
    private static void checkPagingBody(ConfigValue value, ConfigSection section, Lookup lookup) {
        Json body = lookup.body();
        if (lookup.method().equals("GET")) {
            NextReader.refuseInBody(section);
        } else if (!lookup.one()
                && PageStyle.of(lookup.envelope()) instanceof PageStyle.ByParameter paged
                && paged.parameter().inBody()
                && (body == null || !body.isObject())) {
            value.fault("'next' has 'in: body', so the 'body' of '" + value.key() + "' must be a map");
        }
    }

    /** The lookup of a link, whose other keys are in the same map. */
    Lookup link(ConfigSection section) {
        NextReader.refuseInBody(section);
        return new Lookup(
                Lookup.Kind.LINK,
                resource,
                List.of(),
                null,
                template(section.require("url"), true),
                "GET",
                null,
                false,
                1,
                "",
                false,
                !section.get("many").flag(false),
                EnvelopeReader.read(section, envelope),
                Extensions.NONE);
    }

    /** The {@code delete} template, which has the variables of {@code get}. */
    static @Nullable Template delete(ConfigValue value) {
        if (!value.given()) {
            return null;
        }
        Template template = template(value, false);
        List<String> names = template.variables().stream()
                .map(Template.Variable::name)
                .filter(name -> !name.startsWith(Template.ROUTE))
                .toList();
        if (template != PLACEHOLDER
                && (names.isEmpty() || !names.stream().allMatch(name -> name.matches("id|key\\d+")))) {
            value.fault("'delete' needs {id}, or {key1} and {key2} for a composite one");
        }
        return template;
    }

    private static Template template(ConfigValue value, boolean link) {
        String text = value.text();
        if (text == null) {
            return PLACEHOLDER;
        }
        try {
            Template template = new Template(text.strip());
            if (template.isWholeUrl()
                    ? link && template.variables().size() == 1
                    : text.strip().matches("(/|\\{/).*")) {
                return template;
            }
            value.expected(
                    link
                            ? "a path that starts with /, or wholly {+path}"
                            : "a path that starts with /, below the service's url");
        } catch (IllegalArgumentException broken) {
            value.fault("'" + value.key() + "' is no valid template: " + broken.getMessage());
        }
        return PLACEHOLDER;
    }

    private static List<Template.Variable> bodyVariables(@Nullable Json body) {
        if (body == null) {
            return List.of();
        }
        if (body.equals(KEYS) || (body.isString() && body.text().matches("\\{(id|key\\d*)}"))) {
            return List.of(
                    new Template.Variable(body.text().substring(1, body.text().length() - 1), false, false));
        }
        return body.children().stream()
                .flatMap(child -> bodyVariables(child).stream())
                .toList();
    }

    private static void checkVariables(ConfigValue at, Lookup lookup, List<Template.Variable> variables) {
        int parts = lookup.fields().size();
        boolean find = lookup.kind() == Lookup.Kind.FIND;
        List<String> wanted = parts > 1
                ? IntStream.rangeClosed(1, parts).mapToObj(n -> "key" + n).toList()
                : List.of(find ? (lookup.batch() ? "keys" : "key") : "id");
        Set<String> found = new TreeSet<>();
        variables.forEach(variable -> found.add(variable.exploded() ? "keys" : variable.name()));
        if (!found.equals(new TreeSet<>(wanted))) {
            String needed = parts == 1 && find
                    ? "{keys} for a batch, or {key} for one call a key"
                    : "{" + String.join("} and {", wanted) + "}";
            at.fault("the template for '" + at.key() + "' needs " + needed
                    + (found.isEmpty() ? "" : ", but has {" + String.join("}, {", found) + "}"));
        }
    }
}
